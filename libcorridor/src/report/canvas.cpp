#include "report/canvas.hpp"

#include <corridor/grid/error.hpp>

#include <cairo.h>

#include <cairo-pdf.h>
#include <numbers>

namespace corridor {
namespace {

using Image = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;
using Pattern = std::unique_ptr<cairo_pattern_t, decltype(&cairo_pattern_destroy)>;

double channel(Colour colour, unsigned shift) { return ((colour >> shift) & 255U) / 255.0; }

void outline(cairo_t* cairo, const Window& area) {
    cairo_rectangle(cairo, area.left, area.top, area.width(), area.height());
}

cairo_status_t append_to_text(void* target, const unsigned char* data, unsigned size) {
    try {
        static_cast<std::string*>(target)->append(data, data + size);
    } catch (const std::bad_alloc&) {
        return CAIRO_STATUS_NO_MEMORY;
    }
    return CAIRO_STATUS_SUCCESS;
}

void check_drawing(cairo_status_t status, const char* what) {
    if (status != CAIRO_STATUS_SUCCESS) {
        throw DataError(std::string(what) + " cannot be drawn: " + cairo_status_to_string(status) +
                        ". Check that there is memory to spare and that a font is installed.");
    }
}

} // namespace

Canvas Canvas::of_pages(Point size) {
    constexpr double points_a_millimetre = 72 / 25.4;
    Canvas canvas;
    canvas.m_pages = std::make_shared<std::string>();
    const Image pages(cairo_pdf_surface_create_for_stream(append_to_text, canvas.m_pages.get(),
                                                          size.x * points_a_millimetre,
                                                          size.y * points_a_millimetre),
                      cairo_surface_destroy);
    canvas.m_cairo.reset(cairo_create(pages.get()), cairo_destroy);
    cairo_scale(canvas.m_cairo.get(), points_a_millimetre, points_a_millimetre);
    cairo_set_line_join(canvas.m_cairo.get(), CAIRO_LINE_JOIN_ROUND);
    return canvas;
}

void Canvas::end_page() {
    cairo_reset_clip(m_cairo.get());
    cairo_show_page(m_cairo.get());
}

std::string Canvas::pdf() {
    check_drawing(cairo_status(m_cairo.get()), "the sheets");
    cairo_surface_finish(cairo_get_target(m_cairo.get()));
    check_drawing(cairo_surface_status(cairo_get_target(m_cairo.get())), "the sheets");
    return std::move(*m_pages);
}

Canvas::Canvas(int width, int height) {
    const Image image(cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height),
                      cairo_surface_destroy);
    m_cairo.reset(cairo_create(image.get()), cairo_destroy);
    cairo_set_line_join(m_cairo.get(), CAIRO_LINE_JOIN_ROUND);
    const std::unique_ptr<cairo_font_options_t, decltype(&cairo_font_options_destroy)> options(
        cairo_font_options_create(), cairo_font_options_destroy);
    cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(m_cairo.get(), options.get());
    fill(Window{0, 0, width, height}, 0xFFFFFF);
}

void Canvas::use(Colour colour, double opacity) {
    cairo_set_source_rgba(m_cairo.get(), channel(colour, 16), channel(colour, 8),
                          channel(colour, 0), opacity);
}

void Canvas::use(const Pen& pen) {
    use(pen.colour, pen.opacity);
    cairo_set_line_width(m_cairo.get(), pen.width);
    cairo_set_line_cap(m_cairo.get(),
                       pen.has_round_ends ? CAIRO_LINE_CAP_ROUND : CAIRO_LINE_CAP_BUTT);
    cairo_set_dash(m_cairo.get(), pen.dashes.data(), pen.dashes[0] > 0 ? 2 : 0, pen.dash_offset);
}

void Canvas::trace(const Line& line) {
    cairo_new_sub_path(m_cairo.get());
    for (const Point point : line) {
        cairo_line_to(m_cairo.get(), point.x, point.y);
    }
}

void Canvas::clip(const Window& area) {
    cairo_reset_clip(m_cairo.get());
    outline(m_cairo.get(), area);
    cairo_clip(m_cairo.get());
}

void Canvas::paste(std::vector<Colour> dots, const Window& area) {
    const Image image(cairo_image_surface_create_for_data(
                          reinterpret_cast<unsigned char*>(dots.data()), CAIRO_FORMAT_RGB24,
                          area.width(), area.height(), area.width() * 4),
                      cairo_surface_destroy);
    cairo_set_source_surface(m_cairo.get(), image.get(), area.left, area.top);
    cairo_paint(m_cairo.get());
    use(0); // lets go of the dots
}

void Canvas::fill(const Window& area, Colour colour) {
    use(colour);
    outline(m_cairo.get(), area);
    cairo_fill(m_cairo.get());
}

void Canvas::fill_gradient(const Window& area, const std::vector<Colour>& left_to_right) {
    const Pattern gradient(cairo_pattern_create_linear(area.left, 0, area.right, 0),
                           cairo_pattern_destroy);
    double stop = 0;
    for (const Colour colour : left_to_right) {
        cairo_pattern_add_color_stop_rgb(
            gradient.get(), stop++ / static_cast<double>(left_to_right.size() - 1),
            channel(colour, 16), channel(colour, 8), channel(colour, 0));
    }
    cairo_set_source(m_cairo.get(), gradient.get());
    outline(m_cairo.get(), area);
    cairo_fill(m_cairo.get());
}

void Canvas::fill(const Line& outline, Colour colour) {
    use(colour);
    trace(outline);
    cairo_fill(m_cairo.get());
}

void Canvas::fill(const Polygon& polygon, Colour colour, double opacity) {
    use(colour, opacity);
    cairo_set_fill_rule(m_cairo.get(), CAIRO_FILL_RULE_EVEN_ODD);
    for (const Line& ring : polygon) {
        trace(ring);
    }
    cairo_fill(m_cairo.get());
}

void Canvas::disc(Point centre, double radius, Colour colour) {
    use(colour);
    cairo_arc(m_cairo.get(), centre.x, centre.y, radius, 0, 2 * std::numbers::pi);
    cairo_fill(m_cairo.get());
}

void Canvas::circle(Point centre, double radius, const Pen& pen) {
    use(pen);
    cairo_arc(m_cairo.get(), centre.x, centre.y, radius, 0, 2 * std::numbers::pi);
    cairo_stroke(m_cairo.get());
}

void Canvas::stroke(const Line& line, const Pen& pen) {
    use(pen);
    trace(line);
    cairo_stroke(m_cairo.get());
}

void Canvas::stroke(const std::vector<Line>& lines, const Pen& pen) {
    use(pen);
    for (const Line& line : lines) {
        trace(line);
    }
    cairo_stroke(m_cairo.get());
}

double Canvas::width_of(const std::string& text) const {
    cairo_text_extents_t extents{};
    cairo_text_extents(m_cairo.get(), text.c_str(), &extents);
    return extents.x_advance;
}

/// The bytes of the whole words that fit, or else of the letters, and at least one.
std::size_t Canvas::fitting_part(const std::string& text, double widest) const {
    std::size_t letters = 0;
    std::size_t words = 0;
    for (std::size_t end = 1; end <= text.size(); ++end) {
        if (end < text.size() && (text[end] & 0xC0) == 0x80) {
            continue;
        }
        if (letters > 0 && text[end - 1] != ' ' && width_of(text.substr(0, end)) > widest) {
            return words > 0 ? words : letters;
        }
        letters = end;
        words = text[end - 1] == ' ' ? end : words;
    }
    return letters;
}

double Canvas::write(const std::string& text, Point place, const Font& font) {
    constexpr int most_lines = 20; // a picture has a greatest height
    cairo_t* cairo = m_cairo.get();
    cairo_select_font_face(cairo, "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                           font.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo, font.size);
    use(font.colour);
    std::string rest = text;
    for (int row = 0;; ++row) {
        std::string line = rest.substr(0, fitting_part(rest, font.widest));
        rest.erase(0, line.size());
        line += row + 1 == most_lines && !rest.empty() ? "…" : "";
        const double below = 1.2 * font.size * row;
        cairo_move_to(cairo, place.x - width_of(line) * static_cast<int>(font.align) / 2,
                      place.y + 0.365 * font.size + below);
        cairo_show_text(cairo, line.c_str());
        cairo_new_path(cairo);
        if (rest.empty() || row + 1 == most_lines) {
            return below;
        }
    }
}

std::vector<Colour> Canvas::dots() const {
    cairo_surface_t* image = cairo_get_target(m_cairo.get());
    cairo_surface_flush(image);
    const auto* first = reinterpret_cast<const Colour*>(cairo_image_surface_get_data(image));
    if (first == nullptr) {
        throw std::bad_alloc();
    }
    return {first, first + std::ptrdiff_t{cairo_image_surface_get_width(image)} *
                               cairo_image_surface_get_height(image)};
}

std::string Canvas::png() const {
    std::string bytes;
    cairo_status_t status = cairo_status(m_cairo.get());
    if (status == CAIRO_STATUS_SUCCESS) {
        status = cairo_surface_write_to_png_stream(cairo_get_target(m_cairo.get()), append_to_text,
                                                   &bytes);
    }
    check_drawing(status, "the map");
    return bytes;
}

} // namespace corridor
