#include "report/canvas.hpp"

#include <corridor/grid/error.hpp>

#include <cairo.h>

#include <numbers>

namespace corridor {
namespace {

using Image = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;
using Pattern = std::unique_ptr<cairo_pattern_t, decltype(&cairo_pattern_destroy)>;

double channel(Colour colour, unsigned shift) { return ((colour >> shift) & 255U) / 255.0; }

void outline(cairo_t* cairo, const Window& area) {
    cairo_rectangle(cairo, area.left, area.top, area.width(), area.height());
}

void drop_last_letter(std::string& text) {
    while ((text.back() & 0xC0) == 0x80) {
        text.pop_back();
    }
    text.pop_back();
}

} // namespace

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

void Canvas::use(Colour colour) {
    cairo_set_source_rgb(m_cairo.get(), channel(colour, 16), channel(colour, 8),
                         channel(colour, 0));
}

void Canvas::trace(const Line& line) {
    cairo_new_path(m_cairo.get());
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

void Canvas::disc(Point centre, double radius, Colour colour) {
    use(colour);
    cairo_arc(m_cairo.get(), centre.x, centre.y, radius, 0, 2 * std::numbers::pi);
    cairo_fill(m_cairo.get());
}

void Canvas::stroke(const Line& line, const Pen& pen) {
    const std::array dashes{4 * pen.width, 2.5 * pen.width};
    use(pen.colour);
    cairo_set_line_width(m_cairo.get(), pen.width);
    cairo_set_dash(m_cairo.get(), dashes.data(), pen.dashed ? 2 : 0, 0);
    trace(line);
    cairo_stroke(m_cairo.get());
}

void Canvas::write(std::string text, Point place, const Font& font) {
    cairo_t* cairo = m_cairo.get();
    cairo_select_font_face(cairo, "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                           font.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo, font.size);
    const auto width_of = [cairo](const std::string& words) {
        cairo_text_extents_t extents{};
        cairo_text_extents(cairo, words.c_str(), &extents);
        return extents.x_advance;
    };
    if (width_of(text) > font.widest) {
        while (!text.empty() && (text.size() > 1000 || width_of(text + "…") > font.widest)) {
            drop_last_letter(text);
        }
        text += "…";
    }
    use(font.colour);
    cairo_move_to(cairo, place.x - width_of(text) * static_cast<int>(font.align) / 2,
                  place.y + 0.365 * font.size);
    cairo_show_text(cairo, text.c_str());
    cairo_new_path(cairo);
}

std::string Canvas::png() const {
    std::string bytes;
    cairo_status_t status = cairo_status(m_cairo.get());
    if (status == CAIRO_STATUS_SUCCESS) {
        status = cairo_surface_write_to_png_stream(
            cairo_get_target(m_cairo.get()),
            [](void* target, const unsigned char* data, unsigned size) {
                try {
                    static_cast<std::string*>(target)->append(data, data + size);
                } catch (const std::bad_alloc&) {
                    return CAIRO_STATUS_NO_MEMORY;
                }
                return CAIRO_STATUS_SUCCESS;
            },
            &bytes);
    }
    if (status != CAIRO_STATUS_SUCCESS) {
        throw DataError(std::string("the map cannot be drawn: ") + cairo_status_to_string(status) +
                        ". Check that there is memory to spare and that a font is installed.");
    }
    return bytes;
}

} // namespace corridor
