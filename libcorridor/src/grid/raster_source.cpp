#include "grid/raster_source.hpp"

namespace corridor {
namespace {

class ComputedRaster : public RasterSource {
  public:
    ComputedRaster(Grid grid, std::function<void(const Window&, Plane<double>)> compute)
        : RasterSource(std::move(grid)), m_compute(std::move(compute)) {}

    void read(const Window& window, Plane<double> out) const override { m_compute(window, out); }

  private:
    std::function<void(const Window&, Plane<double>)> m_compute;
};

} // namespace

void RasterSource::read_floats(const Window& window, Plane<float> out) const {
    const std::vector<double> wide = values(window);
    const Plane<const double> in{wide.data(), window.width()};
    for (int y = 0; y < window.height(); ++y) {
        std::transform(in.row(y), in.row(y + 1), out.row(y),
                       [](double value) { return static_cast<float>(value); });
    }
}

void RasterSource::read_padded(const Window& window, Plane<double> out) const {
    const Window inside = window.clipped(m_grid.window());
    if (inside != window) {
        out.fill(window.width(), window.height(), infinity);
    }
    if (!inside.empty()) {
        read(inside, out.from(inside.origin() - window.origin()));
    }
}

std::vector<double> RasterSource::values(const Window& window) const {
    std::vector<double> result(window.size());
    read_padded(window, {result.data(), window.width()});
    return result;
}

RasterSourcePtr computed_raster(Grid grid,
                                std::function<void(const Window&, Plane<double>)> compute) {
    return std::make_shared<ComputedRaster>(std::move(grid), std::move(compute));
}

RasterSourcePtr stored_raster(Grid grid, std::vector<double> values) {
    const int stride = grid.columns();
    return computed_raster(
        std::move(grid), [values = std::move(values), stride](const Window& window, auto out) {
            const auto in = Plane<const double>{values.data(), stride}.from(window.origin());
            for (int y = 0; y < window.height(); ++y) {
                std::copy_n(in.row(y), window.width(), out.row(y));
            }
        });
}

RasterSourcePtr raised_on(RasterSourcePtr raster, Region cells, double amount) {
    if (cells.empty()) {
        return raster;
    }
    const Grid grid = raster->grid();
    return computed_raster(grid, [raster = std::move(raster), cells = std::move(cells),
                                  amount](const Window& window, Plane<double> out) {
        raster->read(window, out);
        cells.for_each_cell(window, [&](Cell cell) { out[cell - window.origin()] += amount; });
    });
}

RasterSourcePtr confined_to(RasterSourcePtr raster, const Window& window) {
    const Grid grid = raster->grid();
    return computed_raster(
        grid, [raster = std::move(raster), window](const Window& asked, Plane<double> out) {
            const Window open = asked.clipped(window);
            if (open != asked) {
                out.fill(asked.width(), asked.height(), infinity);
            }
            if (!open.empty()) {
                raster->read(open, out.from(open.origin() - asked.origin()));
            }
        });
}

std::vector<Window> split_window(const Window& area, Cell size) {
    std::vector<Window> parts;
    if (area.empty()) {
        return parts;
    }
    for (int top = area.top / size.y * size.y; top < area.bottom; top += size.y) {
        for (int left = area.left / size.x * size.x; left < area.right; left += size.x) {
            parts.push_back(area.clipped({left, top, left + size.x, top + size.y}));
        }
    }
    return parts;
}

} // namespace corridor
