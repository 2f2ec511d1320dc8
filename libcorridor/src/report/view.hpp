#pragma once

#include "stats/study.hpp"

namespace corridor {

/// The cells worth showing: the routes and the corridor, with some ground round them.
Window frame_of(const Study& study);

/// A picture of some cells, north up and true to the ground's proportions.
class View {
  public:
    /// The largest such picture within `most` dots.
    View(const Grid& grid, const Window& frame, Cell most);

    const Window& frame() const { return m_frame; }
    int width() const { return m_size.x; }
    int height() const { return m_size.y; }
    Window picture() const { return m_picture.window(); }
    double metres_per_dot() const { return m_metres_per_dot; }
    double cells_per_dot() const;

    /// Between the grid's pixel coordinates and the picture's dots.
    Point to_dot(Point pixel) const;
    /// Those far away are brought nearer.
    Line to_dots(Line pixels) const;
    Point to_pixel(Point dot) const { return m_corner + m_across * dot.x + m_down * dot.y; }
    Cell cell_under(Cell dot) const { return cell_at(to_pixel(centre_of(dot))); }

  private:
    Grid m_grid;
    Window m_frame;
    Grid m_picture;
    Point m_corner; // of the picture, in pixels, and the steps of a dot
    Point m_across;
    Point m_down;
    Cell m_size;
    double m_metres_per_dot = 1;
};

} // namespace corridor
