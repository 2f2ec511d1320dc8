#include "io/resample.hpp"

#include "grid/walk.hpp"
#include "io/crs.hpp"

#include <fmt/core.h>

#include <mutex>

namespace corridor {
namespace {

class Resampled : public Field {
  public:
    Resampled(FieldPtr source, const Grid& grid, Sampling sampling)
        : Field(grid), m_source(std::move(source)), m_sampling(sampling),
          m_to_source(grid.crs(), m_source->grid().crs()),
          m_period(longitude_period(m_source->grid().crs())) {}

    bool holds_floats() const override {
        return m_sampling == Sampling::nearest && m_source->holds_floats();
    }

    void read(const Window& window, Plane<double> out) const override {
        // Fixed patches keep the result independent of how the caller cuts its windows.
        for (const Window& part : split_window(window, {patch, patch})) {
            read_part(part, source_positions(part), out.from(part.origin() - window.origin()));
        }
    }

  private:
    static constexpr int patch = 256;

    Line source_positions(const Window& window) const {
        Line points;
        for (int y = window.top; y < window.bottom; ++y) {
            for (int x = window.left; x < window.right; ++x) {
                points.push_back(grid().to_map(centre_of({x, y})));
            }
        }
        {
            const std::scoped_lock lock(m_mutex);
            m_to_source.apply(points);
        }
        const Grid& source = m_source->grid();
        for (Point& point : points) {
            point = snap_pixel(
                source.to_pixel(m_period > 0 ? wrap_longitude(point, source, m_period) : point));
        }
        return points;
    }

    void read_part(const Window& part, const Line& positions, Plane<double> out) const {
        Window needed;
        for (const Point position : positions) {
            if (const Cell cell = cell_at(position); m_source->grid().contains(cell)) {
                needed = needed.joined(Window::of(cell).grown({1, 1}));
            }
        }
        const std::vector<double> values = m_source->values(needed);
        const auto at = [&](Cell cell) {
            return needed.contains(cell) ? values[needed.offset(cell)] : infinity;
        };
        auto position = positions.begin();
        for (int y = 0; y < part.height(); ++y) {
            for (int x = 0; x < part.width(); ++x, ++position) {
                out[{x, y}] = m_sampling == Sampling::nearest ? at(cell_at(*position))
                                                              : interpolate(*position, at);
            }
        }
    }

    FieldPtr m_source;
    Sampling m_sampling;
    mutable std::mutex m_mutex;
    Reprojection m_to_source;
    double m_period;
};

} // namespace

FieldPtr resample(FieldPtr source, const Grid& grid, Sampling sampling, const Job& job,
                  const std::string& name) {
    const Grid& own = source->grid();
    if (own.crs().empty() && !grid.crs().empty()) {
        job.warn(
            fmt::format("{} has no CRS, and is taken to be in {}.", name, crs_name(grid.crs())));
    }
    if (own.has_cells_of(grid) && Reprojection(own.crs(), grid.crs()).is_identity()) {
        return source;
    }
    return std::make_shared<Resampled>(std::move(source), grid, sampling);
}

} // namespace corridor
