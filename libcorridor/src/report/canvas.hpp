#pragma once

#include "io/vector/colours.hpp"
#include "plane/cell.hpp"

#include <memory>

struct _cairo; // NOLINT(bugprone-reserved-identifier,readability-identifier-naming): Cairo's name

namespace corridor {

struct Pen {
    Colour colour = 0;
    double width = 1;
    bool dashed = false;
};

struct Font {
    enum class Align { left, centre, right };
    double size = 12;
    Colour colour = 0;
    bool bold = false;
    Align align = Align::left;
    double widest = infinity; ///< longer text is cut short
};

/// A white picture to draw on. The only user of Cairo.
class Canvas {
  public:
    Canvas(int width, int height);

    /// Until the next call, nothing is drawn outside `area`.
    void clip(const Window& area);

    /// `dots` fill `area`, row by row.
    void paste(std::vector<Colour> dots, const Window& area);
    void fill(const Window& area, Colour colour);
    void fill_gradient(const Window& area, const std::vector<Colour>& left_to_right);
    void fill(const Line& outline, Colour colour);
    void disc(Point centre, double radius, Colour colour);
    void stroke(const Line& line, const Pen& pen);

    /// `place` is level with the middle of the capitals. `text` is printable.
    void write(std::string text, Point place, const Font& font);

    std::string png() const;

  private:
    void use(Colour colour);
    void trace(const Line& line);

    std::shared_ptr<_cairo> m_cairo;
};

} // namespace corridor
