#pragma once

#include "facility/terrain.hpp"
#include "report/canvas.hpp"
#include "route/chainage.hpp"
#include "route/route.hpp"

namespace corridor {

/// The plan of one sheet: some chainages of a route, turned to run from left to right.
class SheetPlan {
  public:
    /// `frame` is in millimetres on the page.
    SheetPlan(const Chainage& chainage, Interval metres, const Grid& grid, const Window& frame,
              double scale);

    /// Whether all that part of the route is within the frame.
    bool fits() const { return m_fits; }
    Point on_page(Point pixel) const;

    /// Returns the metres between its contours.
    double draw_ground(Canvas& canvas, const BuildingGround& ground) const;
    /// With its works, and a mark at each `spacing` metres.
    void draw_route(Canvas& canvas, const Route& route, double spacing) const;
    void draw_north(Canvas& canvas) const;

  private:
    Point to_pixel(Point page) const;
    Line on_page(Line pixels) const;
    /// Those that must be minded where they are crossed, each with the name of its rule.
    void draw_lines(Canvas& canvas, const CrossingIndex& lines) const;
    void draw_works(Canvas& canvas, const Works& works) const;

    const Chainage& m_chainage;
    Interval m_metres;
    const Grid& m_grid;
    Window m_frame;
    double m_millimetres; // for a metre
    Point m_origin;       // in pixels
    CellScale m_scale;
    Point m_way{1, 0}; // of the page's x, on the ground
    Point m_shift;     // of the origin, on the page
    bool m_fits = true;
};

/// The least of 1, 2, 2.5, 5, 10 and so on that is no less than a figure.
double round_figure_above(double figure);

/// "1+200".
std::string station_text(double metres);

} // namespace corridor
