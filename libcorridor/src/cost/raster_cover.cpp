#include "cost/cover.hpp"

#include "base/parse.hpp"
#include "grid/burn.hpp"
#include "grid/raster_source.hpp"
#include "io/gdal/dataset.hpp"
#include "io/raster/resample.hpp"
#include "io/vector/shape_projector.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

/// The parts of the source that may be near the grid, with one more column and row than it has.
std::vector<Window> windows_near(const Grid& source, const std::vector<Box>& boxes) {
    const Window all{0, 0, source.columns() + 1, source.rows() + 1};
    if (boxes.empty()) {
        return {all};
    }
    std::vector<Window> windows;
    for (const auto& [least, greatest] : boxes) {
        Window window;
        for (const Point corner : {least, greatest, {least.x, greatest.y}, {greatest.x, least.y}}) {
            window = window.joined(Window::of(cell_at(source.to_pixel(corner))));
        }
        windows.push_back(window.grown({1, 1}).clipped(all));
    }
    return windows;
}

/// The left and top sides of the cells of `block` that part picked cells from others.
std::vector<Line> edges_in(const Window& block, const RasterSource& source,
                           const std::function<bool(double)>& picked, bool rings_the_world) {
    const Window area{block.left - 1, block.top - 1, block.right, block.bottom};
    const std::vector<double> values = source.values(area);
    std::vector<char> marks(values.size());
    std::transform(values.begin(), values.end(), marks.begin(), std::cref(picked));
    const int columns = source.grid().columns();
    const bool beyond = picked(infinity);
    std::vector<Line> edges;
    const auto follow = [&](Cell cell, Cell along) {
        for (bool in_edge = false; block.contains(cell); cell = cell + along) {
            const bool at_seam = along.y == 1 && (cell.x == 0 || cell.x == columns);
            const bool differs =
                marks[area.offset(cell)] != marks[area.offset(cell - Cell{along.y, along.x})] &&
                !(at_seam && beyond && rings_the_world);
            if (differs && !in_edge) {
                edges.emplace_back(2, source.grid().to_map(as_point(cell)));
            }
            if (differs) {
                edges.back().back() = source.grid().to_map(as_point(cell + along));
            }
            in_edge = differs;
        }
    };
    for (int y = block.top; y < block.bottom; ++y) {
        follow({block.left, y}, {1, 0});
    }
    for (int x = block.left; x < block.right; ++x) {
        follow({x, block.top}, {0, 1});
    }
    return edges;
}

/// The cells of `grid` that have any part within `distance` metres of the outline of the cells of
/// `source` whose values are `picked`. Ground beyond the source has an infinite value.
Region cells_round_outline(const RasterSource& source, const std::function<bool(double)>& picked,
                           double distance, const Grid& grid) {
    const Grid& own = source.grid();
    ShapeProjector projector(own.crs(), grid, distance);
    const double period = longitude_period(own.crs());
    const bool rings_the_world =
        period > 0 && std::abs(own.affine()[1]) * (own.columns() + 0.5) > period;
    Region::Builder all;
    for (const Window& window : windows_near(own, projector.neighbourhoods())) {
        for (const Window& block : split_window(window, {256, 256})) {
            all.add(burnt_region([&](const SpanSink& sink) {
                for (Line& edge : edges_in(block, source, picked, rings_the_world)) {
                    const Shape near =
                        projector.project({{}, {std::move(edge)}, {}}).value_or(Shape{});
                    for (const Line& line : near.lines) {
                        burn_reached(line, distance, grid, grid.window(), sink);
                    }
                }
            }));
        }
    }
    return all.build();
}

// Infinity means "beyond the source" while penalties are resampled, so these stand in.
constexpr double untouched = std::numeric_limits<double>::lowest();
constexpr double forbids = std::numeric_limits<double>::max();

constexpr int widest_reach = 2000;

bool picks(const Rule& rule, double value) {
    if (!rule.values.empty()) {
        return rule.values.contains(value);
    }
    // A mask is 0 or nodata outside. A raster of costs says something of every cell.
    return !rule.field.empty() || (value != 0 && value < infinity);
}

/// Throws UsageError for a value that is no penalty.
double penalty_of(const Rule& rule, double value) {
    if (!picks(rule, value)) {
        return untouched;
    }
    if (rule.field.empty()) {
        return std::min(rule.penalty, forbids);
    }
    return value < infinity ? std::min(rule.checked_penalty(value), forbids) : forbids;
}

/// The source's classes become penalties before they are resampled, so none is ever blended.
class Penalties : public RasterSource {
  public:
    Penalties(Rule rule, RasterSourcePtr source)
        : RasterSource(source->grid()), m_rule(std::move(rule)), m_source(std::move(source)) {
        for (int code = 0; code < usual_codes && m_rule.field.empty(); ++code) {
            m_of_code.push_back(penalty_of(m_rule, code));
        }
    }

    void read(const Window& window, Plane<double> out) const override {
        m_source->read(window, out);
        const auto codes = static_cast<double>(m_of_code.size());
        for (int y = 0; y < window.height(); ++y) {
            double* row = out.row(y);
            for (int x = 0; x < window.width(); ++x) {
                const double value = row[x];
                const bool listed = value >= 0 && value < codes && static_cast<int>(value) == value;
                row[x] = listed ? m_of_code[static_cast<int>(value)]
                                : penalty_at(window.origin() + Cell{x, y}, value);
            }
        }
    }

  private:
    static constexpr int usual_codes = 1024;

    double penalty_at(Cell cell, double value) const {
        try {
            return penalty_of(m_rule, value);
        } catch (const UsageError& error) {
            throw DataError(fmt::format("{}: {}: at {}, {}. Or pick the values to use in the "
                                        "column values.",
                                        m_rule.origin, display_name(m_rule.source),
                                        grid().describe(cell), error.what()));
        }
    }

    Rule m_rule;
    RasterSourcePtr m_source;
    std::vector<double> m_of_code;
};

/// The columns and rows that a buffer can span, which may be more than the grid has.
Cell reach_of(double buffer, const Grid& grid) {
    const Point top = grid.scale(0).reach(buffer);
    const Point bottom = grid.scale(grid.rows() - 1).reach(buffer);
    const Point middle = grid.scale(grid.rows() / 2).reach(buffer);
    Point most{std::max({top.x, middle.x, bottom.x}), std::max({top.y, middle.y, bottom.y})};
    // The cells of a row on a pole have no width.
    if (const double period = longitude_period(grid.crs()); period > 0) {
        most.x = std::min(most.x, period / 2 / std::abs(grid.affine()[1]));
    }
    return buffer > 0 ? cell_at(most) + Cell{1, 1} : Cell{};
}

/// `grid` with `margin` more cells on each side. Only its cells' places are meant.
Grid widened(const Grid& grid, Cell margin) {
    Affine affine = grid.affine();
    const Point corner = grid.to_map(Point{-1.0 * margin.x, -1.0 * margin.y});
    affine[0] = corner.x;
    affine[3] = corner.y;
    return {grid.columns() + 2 * margin.x,
            grid.rows() + 2 * margin.y,
            affine,
            grid.crs(),
            {grid.scale(0)}};
}

class RasterCover : public Cover {
  public:
    RasterCover(const Context& context, const Rule& rule, const RasterSourcePtr& source,
                const Grid& grid)
        : m_rule(rule), m_grid(grid), m_reach(reach_of(rule.buffer, grid)),
          m_beyond(penalty_of(rule, infinity)) {
        if (std::max(m_reach.x, m_reach.y) > widest_reach) {
            throw DataError(fmt::format("a buffer of {} m spans {} cells; the limit for a raster "
                                        "is {}. Check its unit, or use gdal_proximity.py.",
                                        rule.buffer, std::max(m_reach.x, m_reach.y), widest_reach));
        }
        const auto penalties = std::make_shared<Penalties>(rule, source);
        // Counting cells is exact only on the source's own, and where they are all of one size.
        if (bars_touched_cells() && !(grid.has_one_scale() && shares_cells(source->grid(), grid))) {
            const auto picked = [this](double penalty) {
                return (penalty == infinity ? m_beyond : penalty) != untouched;
            };
            m_round_outline = cells_round_outline(*penalties, picked, rule.buffer, grid);
            m_reach = {};
        }
        m_penalties = resample(penalties, widened(grid, m_reach), Sampling::greatest, context,
                               display_name(rule.source));
    }

    bool has_features() const override { return false; }

    std::size_t find_runs(const Window& window, std::vector<Run>& runs) const override {
        if (!m_round_outline) {
            return m_rule.buffer > 0 ? find_buffered_runs(window, runs)
                                     : find_plain_runs(window, runs);
        }
        std::vector<Run> inside;
        const std::size_t beyond = find_plain_runs(window, inside);
        burnt_region([&](const SpanSink& sink) {
            m_round_outline->for_each_span(window, sink);
            for (const Run& run : inside) {
                sink(run.y, run.span);
            }
        }).for_each_span(window, [&](int y, Span span) {
            runs.push_back({y, span, infinity});
        });
        return beyond;
    }

  private:
    bool bars_touched_cells() const {
        return m_rule.buffer > 0 && m_rule.penalty == infinity &&
               m_rule.forbidden_buffer == ForbiddenBuffer::touched;
    }

    std::size_t find_plain_runs(const Window& window, std::vector<Run>& runs) const {
        thread_local std::vector<double> penalties; // every rule needs one for every block
        penalties.resize(window.size());
        m_penalties->read(window, {penalties.data(), window.width()});
        const auto earlier = static_cast<std::ptrdiff_t>(runs.size());
        for (int y = window.top; y < window.bottom; ++y) {
            append_runs(&penalties[window.offset({window.left, y})], y, {window.left, window.right},
                        untouched, runs);
        }
        std::size_t beyond = 0;
        for (Run& run : std::span(runs.begin() + earlier, runs.end())) {
            if (run.penalty == infinity) {
                beyond += static_cast<std::size_t>(run.span.right - run.span.left);
                run.penalty = m_beyond;
            }
            run.penalty = run.penalty == forbids ? infinity : run.penalty;
        }
        runs.erase(std::remove_if(runs.begin() + earlier, runs.end(),
                                  [](const Run& run) { return run.penalty == untouched; }),
                   runs.end());
        return beyond;
    }

    /// For each cell of `band`, the rows to the nearest picked cell of its column, or more than
    /// the reach. Adds the cells of `window` that lie beyond the source to `beyond`.
    std::vector<int> rows_to_picked(const Window& band, const Window& window,
                                    std::size_t& beyond) const {
        std::vector<int> rows(band.size(), m_reach.y + 1);
        const Window area = band.grown({0, m_reach.y}).shifted(m_reach);
        for (const Window& part : split_window(area, {256, 256})) {
            const std::vector<double> penalties = m_penalties->values(part);
            const Window cells = part.shifted(Cell{} - m_reach);
            auto penalty = penalties.begin();
            for (int y = cells.top; y < cells.bottom; ++y) {
                const int nearest = std::clamp(y, band.top, band.bottom - 1);
                for (int x = cells.left; x < cells.right; ++x, ++penalty) {
                    beyond += *penalty == infinity && window.contains({x, y}) ? 1 : 0;
                    if ((*penalty == infinity ? m_beyond : *penalty) != untouched) {
                        int& least = rows[band.offset({x, nearest})];
                        least = std::min(least, std::abs(y - nearest));
                    }
                }
            }
        }
        const auto width = static_cast<std::size_t>(band.width());
        for (std::size_t at = width; at < rows.size(); ++at) {
            rows[at] = std::min(rows[at], rows[at - width] + 1);
        }
        for (std::size_t at = rows.size() - width; at-- > 0;) {
            rows[at] = std::min(rows[at], rows[at + width] + 1);
        }
        return rows;
    }

    /// By how many rows away a picked cell is, the columns to each side that the buffer round it
    /// takes; negative for none.
    std::vector<int> half_widths(int y) const {
        const CellScale& scale = m_grid.scale(y);
        std::vector<int> widths(static_cast<std::size_t>(m_reach.y) + 2, -1);
        // It is measured to a cell's nearest edge, which it must pass, or else to its centre.
        const double spare = bars_touched_cells() ? 1 : 0.5;
        const double radius = m_rule.buffer * (bars_touched_cells() ? 1 - 1e-9 : 1 + 1e-12);
        for (int rows = 0; rows <= m_reach.y; ++rows) {
            const double gap = std::max(rows - spare, 0.0) * norm(scale.row);
            if (const double room = radius * radius - gap * gap; room >= 0) {
                widths[rows] = index_of(std::sqrt(room) / norm(scale.column) + spare);
            }
        }
        return widths;
    }

    std::size_t find_buffered_runs(const Window& window, std::vector<Run>& runs) const {
        std::size_t beyond = 0;
        const Window band = window.grown({m_reach.x, 0});
        const std::vector<int> rows = rows_to_picked(band, window, beyond);
        std::vector<Span> spans;
        for (int y = window.top; y < window.bottom; ++y) {
            const std::vector<int> widths = half_widths(y);
            spans.clear();
            for (int x = band.left; x < band.right; ++x) {
                const int half = widths[rows[band.offset({x, y})]];
                Span span{std::max(x - half, window.left), std::min(x + half + 1, window.right)};
                if (span.left >= span.right) {
                    continue;
                }
                for (; !spans.empty() && spans.back().right >= span.left; spans.pop_back()) {
                    span = {std::min(span.left, spans.back().left),
                            std::max(span.right, spans.back().right)};
                }
                spans.push_back(span);
            }
            for (const Span span : spans) {
                runs.push_back({y, span, m_rule.penalty});
            }
        }
        return beyond;
    }

    Rule m_rule;
    Grid m_grid;
    Cell m_reach;
    double m_beyond; // the penalty of ground that the source does not reach
    RasterSourcePtr m_penalties;
    std::optional<Region> m_round_outline; // the buffer, if it is not found by counting cells
};

} // namespace

std::unique_ptr<Cover> raster_cover(const Context& context, const Rule& rule,
                                    const RasterSourcePtr& source, const Grid& grid) {
    const char* fault = nullptr;
    if (!rule.where.empty()) {
        fault = "the column where is for map layers. Pick classes in the column values";
    } else if (!rule.field.empty() && lowercase(rule.field) != "value") {
        fault = "has no fields. Write @value to take penalties from its cells";
    } else if (!rule.buffer_field.empty() || !rule.inner_field.empty()) {
        fault = "has no fields. Give its buffer as a distance";
    } else if (rule.counts_each) {
        fault = "has no features to count. Clear count_each";
    } else if (!rule.field.empty() && rule.buffer > 0) {
        fault = "@value cannot have a buffer. Give each class a rule with a penalty of its own";
    }
    if (fault != nullptr) {
        throw DataError(fmt::format("{} is a raster, and {}.", display_name(rule.source), fault));
    }
    std::unique_ptr<Cover> cover = std::make_unique<RasterCover>(context, rule, source, grid);
    if (!rule.inner_buffer) {
        return cover;
    }
    Rule inner = rule;
    inner.buffer = *rule.inner_buffer;
    inner.penalty = 0;
    return hollow_cover(std::move(cover),
                        std::make_unique<RasterCover>(context, inner, source, grid));
}

} // namespace corridor
