#pragma once

#include "io/vector/colours.hpp"
#include "plane/cell.hpp"
#include "plane/shape.hpp"

#include <array>
#include <memory>

struct _cairo; // NOLINT(bugprone-reserved-identifier,readability-identifier-naming): Cairo's name

namespace corridor {

struct Pen {
    Colour colour = 0;
    double width = 1;
    std::array<double, 2> dashes{}; ///< the lengths of a dash and a gap; zero for a solid line
    double dash_offset = 0;
    double opacity = 1;
    bool has_round_ends = false;
};

struct Font {
    enum class Align { left, centre, right };
    double size = 12;
    Colour colour = 0;
    bool bold = false;
    Align align = Align::left;
    double widest = infinity; ///< longer text goes on in more lines
};

/// A white picture, or pages, to draw on. The only user of Cairo.
class Canvas {
  public:
    Canvas(int width, int height);
    /// The pages of a PDF file, whose size and coordinates are in millimetres.
    static Canvas of_pages(Point size);

    /// Until the next call, nothing is drawn outside `area`.
    void clip(const Window& area);

    /// `dots` fill `area`, row by row.
    void paste(std::vector<Colour> dots, const Window& area);
    void fill(const Window& area, Colour colour);
    void fill_gradient(const Window& area, const std::vector<Colour>& left_to_right);
    void fill(const Line& outline, Colour colour);
    void fill(const Polygon& polygon, Colour colour, double opacity);
    void disc(Point centre, double radius, Colour colour);
    void circle(Point centre, double radius, const Pen& pen);
    void stroke(const Line& line, const Pen& pen);
    void stroke(const std::vector<Line>& lines, const Pen& pen);

    /// `place` is level with the middle of the first line's capitals. `text` is printable. Returns
    /// the height of the lines after the first.
    double write(const std::string& text, Point place, const Font& font);

    /// Row by row.
    std::vector<Colour> dots() const;
    std::string png() const;

    void end_page();
    /// Nothing can be drawn after this.
    std::string pdf();

  private:
    Canvas() = default;

    void use(Colour colour, double opacity = 1);
    void use(const Pen& pen);
    double width_of(const std::string& text) const;
    std::size_t fitting_part(const std::string& text, double widest) const;
    void trace(const Line& line);

    std::shared_ptr<std::string> m_pages; // which Cairo writes to, until it is destroyed
    std::shared_ptr<_cairo> m_cairo;
};

} // namespace corridor
