#include "io/raster/resample.hpp"

#include "io/gdal/crs.hpp"
#include "plane/interpolate.hpp"
#include "plane/warp.hpp"

#include <mutex>

namespace corridor {
namespace {

/// Where the cell centres of one grid lie in the pixel coordinates of another. Thread-safe.
class CentreMap {
  public:
    CentreMap(const Grid& from, const Grid& to)
        : m_from(from), m_to(to), m_reprojection(from.crs(), to.crs()),
          m_period(longitude_period(to.crs().empty() ? from.crs() : to.crs())) {}

    /// Row by row. `window` starts no more than one cell outside the grid.
    Line positions(const Window& window) const {
        Line result(window.size());
        // Fixed patches keep the result independent of how the caller cuts its windows.
        const Cell first{(window.left + widest) / widest - 1, (window.top + widest) / widest - 1};
        for (int top = first.y * widest; top < window.bottom; top += widest) {
            for (int left = first.x * widest; left < window.right; left += widest) {
                fill({left, top}, widest, window, result);
            }
        }
        return result;
    }

  private:
    static constexpr int widest = 128;
    static constexpr int narrowest = 16;

    void convert(std::span<Point> points) const {
        for (Point& point : points) {
            point = m_from.to_map(point);
        }
        {
            const std::scoped_lock lock(m_mutex);
            m_reprojection.apply(points);
        }
        for (Point& point : points) {
            point = m_to.to_pixel(m_period > 0 ? wrap_longitude(point, m_to, m_period) : point);
        }
    }

    void fill(Cell corner, int side, const Window& window, Line& result) const {
        const Cell end = corner + Cell{side, side};
        const Window part = window.clipped({corner.x, corner.y, end.x, end.y});
        if (part.empty()) {
            return;
        }
        const auto patch = WarpPatch::fit({centre_of(corner), centre_of(end - Cell{1, 1})},
                                          [this](std::span<Point> points) { convert(points); });
        if (!patch && side > narrowest) {
            const int half = side / 2;
            for (const Cell step : {Cell{0, 0}, {half, 0}, {0, half}, {half, half}}) {
                fill(corner + step, half, window, result);
            }
            return;
        }
        for (int y = part.top; y < part.bottom; ++y) {
            const std::span row(&result[window.offset({part.left, y})],
                                static_cast<std::size_t>(part.width()));
            const WarpPatch::Row curve = patch ? patch->row(y + 0.5) : WarpPatch::Row{};
            for (int x = part.left; x < part.right; ++x) {
                row[x - part.left] = patch ? curve.at(x + 0.5) : centre_of({x, y});
            }
            if (!patch) {
                convert(row);
            }
            std::transform(row.begin(), row.end(), row.begin(), snapped);
        }
    }

    /// Rounding must not decide which cell a centre on an edge falls in.
    static Point snapped(Point pixel) {
        constexpr double to_a_millionth = 0x1.8p32;
        return {(pixel.x + to_a_millionth) - to_a_millionth,
                (pixel.y + to_a_millionth) - to_a_millionth};
    }

    Grid m_from;
    Grid m_to;
    mutable std::mutex m_mutex;
    Reprojection m_reprojection;
    double m_period;
};

/// The cells round the finite `positions`, with one to spare on each side.
Window window_round(const Line& positions) {
    Box box;
    for (const Point position : positions) {
        if (std::isfinite(position.x + position.y)) {
            box.include(position);
        }
    }
    return box.empty() ? Window{} : box.cells().grown({1, 1});
}

class Resampled : public RasterSource {
  public:
    Resampled(RasterSourcePtr source, const Grid& grid, Sampling sampling)
        : RasterSource(grid), m_source(std::move(source)), m_sampling(sampling),
          m_to_source(grid, m_source->grid()) {
        if (sampling == Sampling::greatest) {
            m_from_source.emplace(m_source->grid(), grid);
        }
    }

    bool holds_floats() const override {
        return m_sampling != Sampling::bilinear && m_source->holds_floats();
    }

    void read(const Window& window, Plane<double> out) const override {
        for (const Window& part : split_window(window, block_size())) {
            const Plane<double> to = out.from(part.origin() - window.origin());
            sample(part, to);
            if (m_from_source) {
                gather(part, to);
            }
        }
    }

  private:
    /// Looks up the source at each centre.
    void sample(const Window& part, Plane<double> out) const {
        const Line positions = m_to_source.positions(part);
        const Window needed = window_round(positions).clipped(m_source->grid().window());
        // A much finer source, or one whose two ends meet here, is read a piece at a time.
        constexpr std::size_t most_cells = std::size_t{1} << 20U;
        if (needed.size() > most_cells) {
            const Cell half{(part.width() + 1) / 2, (part.height() + 1) / 2};
            for (const Window& piece : split_window({0, 0, part.width(), part.height()}, half)) {
                sample(piece.shifted(part.origin()), out.from(piece.origin()));
            }
            return;
        }
        const std::vector<double> values =
            needed.empty() ? std::vector<double>() : m_source->values(needed);
        const auto at = [&](Cell cell) {
            return needed.contains(cell) ? values[needed.offset(cell)] : infinity;
        };
        auto position = positions.begin();
        for (int y = 0; y < part.height(); ++y) {
            for (int x = 0; x < part.width(); ++x, ++position) {
                out[{x, y}] = m_sampling == Sampling::bilinear ? interpolate(*position, at)
                                                               : at(cell_at(*position));
            }
        }
    }

    /// Raises each cell to the source cells whose centres lie in it.
    void gather(const Window& part, Plane<double> out) const {
        const Window needed = window_round(m_to_source.positions(part.grown({1, 1})))
                                  .clipped(m_source->grid().window());
        for (const Window& piece : split_window(needed, block_size())) {
            const std::vector<double> values = m_source->values(piece);
            const Line positions = m_from_source->positions(piece);
            for (std::size_t index = 0; index < values.size(); ++index) {
                const Cell cell = cell_at(positions[index]);
                if (values[index] < infinity && part.contains(cell)) {
                    double& value = out[cell - part.origin()];
                    value = value < infinity ? std::max(value, values[index]) : values[index];
                }
            }
        }
    }

    RasterSourcePtr m_source;
    Sampling m_sampling;
    CentreMap m_to_source;
    std::optional<CentreMap> m_from_source;
};

/// The source's column and row of the grid's first cell, if the grid's cells are the source's.
std::optional<Cell> shift_between(const Grid& source, const Grid& grid) {
    const Cell shift = cell_at(source.to_pixel(grid.to_map(centre_of({0, 0}))));
    for (const Cell corner : {Cell{0, 0}, {grid.columns(), 0}, {0, grid.rows()}}) {
        const Point position = source.to_pixel(grid.to_map(centre_of(corner)));
        if (!(norm(position - centre_of(corner + shift)) < 1e-3)) {
            return std::nullopt;
        }
    }
    // Longitudes beyond the source's may be its own, a turn further on.
    const bool inside = source.contains(shift) &&
                        source.contains(shift + Cell{grid.columns() - 1, grid.rows() - 1});
    const bool same_place = (inside || !is_geographic(source.crs())) &&
                            Reprojection(source.crs(), grid.crs()).is_identity();
    return same_place ? std::optional(shift) : std::nullopt;
}

} // namespace

bool shares_cells(const Grid& source, const Grid& grid) {
    return shift_between(source, grid).has_value();
}

RasterSourcePtr resample(RasterSourcePtr source, const Grid& grid, Sampling sampling,
                         const Context& context, const std::string& name) {
    warn_of_other_crs(context, name, source->grid().crs(), grid);
    const auto shift = shift_between(source->grid(), grid);
    if (!shift) {
        return std::make_shared<Resampled>(std::move(source), grid, sampling);
    }
    if (*shift == Cell{0, 0} && source->grid().window() == grid.window() &&
        source->grid().crs().empty() == grid.crs().empty()) {
        return source;
    }
    return computed_raster(grid, [source, by = *shift](const Window& window, Plane<double> out) {
        source->read_padded(window.shifted(by), out);
    });
}

} // namespace corridor
