#include "report/sheets.hpp"

#include "io/gdal/crs.hpp"
#include "report/long_section.hpp"
#include "report/palette.hpp"
#include "report/plain_words.hpp"
#include "report/sheet_plan.hpp"
#include "stats/result_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace corridor {
namespace {

// In millimetres, on A3.
constexpr Point sheet_size{420, 297};
constexpr Window sheet_frame{10, 10, 410, 287};
constexpr Window plan_frame{10, 10, 410, 126};
constexpr Window section_frame{40, 136, 400, 240};
constexpr Window band_frame{10, 244, 410, 265};
constexpr Window title_frame{10, 269, 410, 287};
constexpr double between_marks = 20;
constexpr std::size_t most_sheets = 2000;

/// About how many millimetres a text takes in small print.
double width_of(const std::string& text) { return 1.4 * static_cast<double>(text.size()); }

Line sides_of(const Window& frame) {
    return {as_point(frame.origin()), as_point({frame.right, frame.top}),
            as_point({frame.right, frame.bottom}), as_point({frame.left, frame.bottom}),
            as_point(frame.origin())};
}

/// The points of a graph that lie between two chainages, and one more on each side.
std::span<const Point> part_of(const Line& graph, Interval metres) {
    auto first = std::ranges::lower_bound(graph, metres.low, {}, &Point::x);
    auto end = std::ranges::upper_bound(graph, metres.high, {}, &Point::x);
    return {first - (first != graph.begin() ? 1 : 0), end + (end != graph.end() ? 1 : 0)};
}

/// Where it leaps, the level after that.
double level_on(const Line& graph, double metres) {
    const auto next = std::ranges::upper_bound(graph, metres, {}, &Point::x);
    return next == graph.begin() ? next->y
           : next == graph.end() || next[-1].x == metres
               ? next[-1].y
               : next[-1].y +
                     (next->y - next[-1].y) * (metres - next[-1].x) / (next->x - next[-1].x);
}

/// The rule of each line that a route crosses, by chainage.
std::map<double, std::string> crossings_of(const Line& line, const Chainage& chainage,
                                           const CrossingIndex* lines) {
    std::map<double, std::string> found;
    for (std::size_t at = 1; at < line.size() && lines != nullptr; ++at) {
        lines->for_each_along(line[at - 1], line[at], [&](const CrossingIndex::Segment& segment) {
            if (const std::optional<double> share = segment.share_of_leg(line[at - 1], line[at]);
                share && *share < 1) {
                found[std::lerp(chainage.of_vertices()[at - 1], chainage.of_vertices()[at],
                                *share)] = lines->rule_of(lines->terms()[segment.terms]);
            }
        });
    }
    return found;
}

/// The sheets of one route.
class RouteSheets {
  public:
    RouteSheets(const Route& route, std::string title, const RouteSet& set,
                const BuildingGround& ground, double scale)
        : m_route(route), m_title(std::move(title)), m_ground(ground),
          m_chainage(route.line, ground.grid), m_scale(scale),
          m_spacing(round_figure_above(between_marks * scale / 1000)),
          m_section(
              long_section_of(*route.works, set.design.facility.value(), route_colours.front())),
          m_crossings(crossings_of(route.line, m_chainage, ground.lines.get())) {
        cut_into_sheets();
        double tallest = 0;
        for (const Interval& metres : m_sheets) {
            const Interval levels = levels_in(metres);
            tallest = std::max(tallest, levels.high - levels.low);
        }
        constexpr double greatest_exaggeration = 10;
        constexpr double room_for_labels = 14;
        m_vertical_scale =
            round_figure_above(std::max(1000 * tallest / (section_frame.height() - room_for_labels),
                                        scale / greatest_exaggeration));
    }

    std::size_t count() const { return m_sheets.size(); }

    void draw(Canvas& canvas) const {
        for (std::size_t sheet = 0; sheet < m_sheets.size(); ++sheet) {
            const SheetPlan plan = plan_of(m_sheets[sheet]);
            canvas.clip(plan_frame);
            const double interval = plan.draw_ground(canvas, m_ground);
            plan.draw_route(canvas, m_route, m_spacing);
            plan.draw_north(canvas);
            draw_section(canvas, m_sheets[sheet]);
            draw_band(canvas, m_sheets[sheet]);
            draw_title(canvas, sheet, interval);
            canvas.stroke(sides_of(plan_frame), {ink, 0.3});
            canvas.stroke(sides_of(sheet_frame), {ink, 0.5});
            canvas.end_page();
        }
    }

  private:
    SheetPlan plan_of(Interval metres) const {
        return {m_chainage, metres, m_ground.grid, plan_frame, m_scale};
    }
    double x_of(double metres, Interval sheet) const {
        return section_frame.left + (metres - sheet.low) * 1000 / m_scale;
    }

    /// A sheet is shorter where the route winds out of its plan.
    void cut_into_sheets() {
        const double longest =
            std::floor(section_frame.width() * m_scale / 1000 / m_spacing + 1e-9) * m_spacing;
        for (double start = 0;
             start < m_chainage.length() - point_tolerance && m_sheets.size() <= most_sheets;
             start = m_sheets.back().high) {
            double length = longest;
            const auto sheet = [&] {
                return Interval{start, std::min(start + length, m_chainage.length())};
            };
            while (length > m_spacing && !plan_of(sheet()).fits()) {
                length -= m_spacing;
            }
            m_sheets.push_back(sheet());
        }
    }

    Interval levels_in(Interval metres) const {
        Interval levels;
        for (const LongSection::Trace& trace : m_section.traces) {
            for (const Point point : part_of(trace.points, metres)) {
                if (point.y < infinity && point.x >= metres.low - m_spacing / 2 &&
                    point.x <= metres.high + m_spacing / 2) {
                    levels.include(point.y);
                }
            }
        }
        return levels.empty() ? Interval{0, 0} : levels;
    }

    void draw_section(Canvas& canvas, Interval sheet) const {
        constexpr double between_levels = 10; // millimetres
        const Interval levels = levels_in(sheet);
        const double middle = (section_frame.top + section_frame.bottom) / 2.0 + 2;
        const auto on_page = [&](Point point) {
            return Point{x_of(point.x, sheet), middle - (point.y - (levels.low + levels.high) / 2) *
                                                            1000 / m_vertical_scale};
        };
        const double right = x_of(sheet.high, sheet);
        canvas.clip(sheet_frame);
        for (const LongSection::Shade& shade : m_section.shades) {
            for (const Interval& metres : shade.chainages) {
                if (const Interval shown{x_of(std::max(metres.low, sheet.low), sheet),
                                         x_of(std::min(metres.high, sheet.high), sheet)};
                    !shown.empty()) {
                    canvas.fill(Line{{shown.low, section_frame.top},
                                     {shown.high, section_frame.top},
                                     {shown.high, section_frame.bottom},
                                     {shown.low, section_frame.bottom}},
                                mixed(shade.colour, white, 0.4));
                }
            }
        }
        const double step = between_levels * m_vertical_scale / 1000;
        for (double count = std::floor(levels.low / step - section_frame.height() / between_levels);
             on_page({0, count * step}).y >= section_frame.top; ++count) {
            if (const double y = on_page({0, count * step}).y; y <= section_frame.bottom) {
                canvas.stroke(Line{{section_frame.left, y}, {right, y}}, {0xC8CED6, 0.1});
                canvas.write(fmt::format("{:g} m", count * step + 0.0),
                             {section_frame.left - 2.0, y}, {2.4, ink, false, Font::Align::right});
            }
        }
        for_each_mark(sheet, [&](double metres) {
            canvas.stroke(Line{{x_of(metres, sheet), section_frame.top},
                               {x_of(metres, sheet), band_frame.top}},
                          {0xC8CED6, 0.1});
        });
        const auto& marks = m_section.marks;
        double free_from = 0;
        for (std::size_t at = 0; at < marks.size(); ++at) {
            const LongSection::Mark& mark = marks[at];
            const double x = x_of(mark.top.x, sheet);
            const double room =
                std::min(at > 0 ? x - x_of(marks[at - 1].top.x, sheet) : infinity,
                         at + 1 < marks.size() ? x_of(marks[at + 1].top.x, sheet) - x : infinity);
            const std::string& text = width_of(mark.name) < room ? mark.name : mark.label;
            if (mark.top.x >= sheet.low && mark.top.x <= sheet.high &&
                x - width_of(text) / 2 > free_from) {
                canvas.write(printable(text), on_page(mark.top) + Point{0, -3},
                             {2.2, ink, false, Font::Align::centre});
                free_from = x + width_of(text) / 2;
            }
        }
        draw_crossings(canvas, sheet);
        draw_grades(canvas, sheet);
        draw_key(canvas);
        canvas.clip(
            {section_frame.left - 1, section_frame.top, index_of(right) + 1, section_frame.bottom});
        for (const LongSection::Trace& trace : m_section.traces) {
            std::vector<Line> pieces(1);
            for (const Point point : part_of(trace.points, sheet)) {
                point.y < infinity ? pieces.back().push_back(on_page(point)) : pieces.push_back({});
            }
            canvas.stroke(pieces, {trace.colour, trace.width / 4});
        }
        canvas.clip({0, 0, index_of(sheet_size.x), index_of(sheet_size.y)});
    }

    void draw_crossings(Canvas& canvas, Interval sheet) const {
        constexpr std::size_t longest = 24;
        std::array<double, 3> free_from{}; // of each row of names
        for (const auto& [metres, rule] : m_crossings) {
            const double x = x_of(metres, sheet);
            if (metres < sheet.low || metres > sheet.high) {
                continue;
            }
            canvas.stroke(Line{{x, section_frame.top}, {x, section_frame.bottom}},
                          {faint_ink, 0.2, {2, 1}});
            if (const auto row =
                    std::ranges::find_if(free_from, [x](double from) { return from < x; });
                row != free_from.end()) {
                const std::string name = printable(rule.substr(0, longest));
                const double width = width_of(name);
                canvas.write(
                    name,
                    {std::min(x + 0.8, sheet_frame.right - width),
                     section_frame.top + 2 + 3 * static_cast<double>(row - free_from.begin())},
                    {2.2, ink});
                *row = x + width + 1;
            }
        }
    }

    /// Of a road, where there is room, between the points at which they meet.
    void draw_grades(Canvas& canvas, Interval sheet) const {
        constexpr double room = 9; // millimetres
        const Profile& profile = m_route.profile;
        const double y = section_frame.bottom + 2.0;
        for (std::size_t at = 0; at + 1 < profile.points.size(); ++at) {
            const Interval shown{
                x_of(std::max(profile.points[at].chainage, sheet.low), sheet),
                x_of(std::min(profile.points[at + 1].chainage, sheet.high), sheet)};
            if (shown.high - shown.low >= room) {
                canvas.stroke(std::vector<Line>{{{shown.low, y - 1}, {shown.low, y + 1}},
                                                {{shown.high, y - 1}, {shown.high, y + 1}}},
                              {ink, 0.2});
                canvas.write(fmt::format("{:+.1f}%", 100 * profile.grade_after(at)),
                             {(shown.low + shown.high) / 2, y},
                             {2.2, ink, false, Font::Align::centre});
            }
        }
    }

    void draw_key(Canvas& canvas) const {
        constexpr double letter = 1.5;
        Point at{section_frame.left, section_frame.top - 5.0};
        const auto add = [&](const std::string& name, const Pen& pen) {
            canvas.stroke(Line{at, at + Point{7, 0}}, pen);
            canvas.write(name, at + Point{9, 0}, {2.4, ink});
            at.x += 15 + letter * static_cast<double>(name.size());
        };
        for (const LongSection::Trace& trace : m_section.traces) {
            add(trace.name, {trace.colour, trace.width / 4});
        }
        for (const LongSection::Shade& shade : m_section.shades) {
            add(shade.name, {mixed(shade.colour, white, 0.4), 3});
        }
    }

    /// The round chainages, and the sheet's last.
    template <typename Visit> void for_each_mark(Interval sheet, Visit visit) const {
        const double first = m_route.first_station;
        for (double count = std::ceil((sheet.low + first) / m_spacing - 1e-9);
             count * m_spacing - first < sheet.high - 0.6 * m_spacing; ++count) {
            visit(count * m_spacing - first);
        }
        visit(sheet.high);
    }

    void draw_band(Canvas& canvas, Interval sheet) const {
        const double row_height = band_frame.height() / 3.0;
        for (std::size_t row = 0; row < 3; ++row) {
            const double top = band_frame.top + row_height * static_cast<double>(row);
            canvas.stroke(Line{{band_frame.left, top}, {band_frame.right, top}}, {ink, 0.2});
            if (row > m_section.traces.size()) {
                continue;
            }
            canvas.write(row == 0 ? "Chainage" : m_section.traces[row - 1].name,
                         {band_frame.left + 2.0, top + row_height / 2}, {2.4, ink, true});
            for_each_mark(sheet, [&](double metres) {
                const double level =
                    row > 0 ? level_on(m_section.traces[row - 1].points, metres) : 0;
                canvas.write(row == 0               ? station_text(metres + m_route.first_station)
                             : std::isfinite(level) ? fmt::format("{:.2f}", level)
                                                    : "",
                             {x_of(metres, sheet), top + row_height / 2},
                             {2.4, ink, false, Font::Align::centre});
            });
        }
        canvas.stroke(sides_of(band_frame), {ink, 0.2});
    }

    void draw_title(Canvas& canvas, std::size_t sheet, double contour_interval) const {
        const Point corner = as_point(title_frame.origin());
        const auto write = [&](double x, const std::string& first, const std::string& second) {
            canvas.write(first, corner + Point{x, 6}, {3.6, ink, true});
            canvas.write(second, corner + Point{x, 12.5}, {2.6, ink});
        };
        constexpr std::size_t longest = 50; // bytes
        const std::string& crs = m_ground.grid.crs();
        write(3, printable(m_title.substr(0, longest)) + ": plan and profile",
              fmt::format("Chainage {} to {}",
                          station_text(m_sheets[sheet].low + m_route.first_station),
                          station_text(m_sheets[sheet].high + m_route.first_station)));
        write(130, fmt::format("Scale 1:{:.0f}, vertical 1:{:g}", m_scale, m_vertical_scale),
              fmt::format("At A3. Levels in metres; contours every {:g} m.", contour_interval));
        write(310, fmt::format("Sheet {} of {}", sheet + 1, m_sheets.size()),
              printable(date_in_words() +
                        (crs.empty() ? "" : ". " + crs_name(crs).substr(0, longest))));
        constexpr int bar_parts = 2;
        const double part = m_spacing * 1000 / m_scale;
        for (int at = 0; at <= bar_parts; ++at) {
            const Point tick = corner + Point{235 + part * at, 12};
            canvas.stroke(
                Line{tick - Point{0, 2}, tick, tick + Point{at < bar_parts ? part : 0, 0}},
                {ink, 0.35});
            canvas.write(fmt::format("{:g}{}", m_spacing * at, at == bar_parts ? " m" : ""),
                         tick - Point{0, 5}, {2.4, ink, false, Font::Align::centre});
        }
        canvas.stroke(sides_of(title_frame), {ink, 0.3});
    }

    const Route& m_route;
    std::string m_title;
    const BuildingGround& m_ground;
    Chainage m_chainage;
    double m_scale;
    double m_spacing; // metres between marks
    LongSection m_section;
    std::map<double, std::string> m_crossings;
    std::vector<Interval> m_sheets; // chainages
    double m_vertical_scale = 1;
};

} // namespace

std::string sheets_pdf(const RouteSet& set, const BuildingGround& ground, double scale) {
    Canvas canvas = Canvas::of_pages(sheet_size);
    std::size_t count = 0;
    for (std::size_t index = 0; index < set.routes.size(); ++index) {
        const Route& route = set.routes[index];
        const RouteSheets sheets(
            route,
            fmt::format("Route {}{}", index + 1, route.name.empty() ? "" : ", " + route.name), set,
            ground, scale);
        count += sheets.count();
        if (count > most_sheets) {
            throw UsageError(fmt::format(
                "at 1:{:.0f} there would be over {} sheets. Give a larger --sheet-scale.", scale,
                most_sheets));
        }
        sheets.draw(canvas);
    }
    return canvas.pdf();
}

} // namespace corridor
