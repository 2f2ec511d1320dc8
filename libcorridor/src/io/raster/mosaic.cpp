#include "io/raster/mosaic.hpp"

#include "io/gdal/crs.hpp"
#include "io/raster/resample.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <list>

namespace corridor {
namespace {

bool is_finer(const RasterTile& a, const RasterTile& b) {
    const auto area = [](const Affine& t) { return static_cast<float>(std::abs(t[1] * t[5])); };
    return area(a.grid.affine()) < area(b.grid.affine());
}

/// The bounds of each tile. Longitudes run on past 180 degrees if that brings the tiles together.
std::vector<Box> bounds_of(const std::vector<RasterTile>& tiles) {
    const double period = longitude_period(tiles.front().grid.crs());
    std::array<std::vector<Box>, 2> layouts;
    std::array<Box, 2> wholes;
    for (const RasterTile& tile : tiles) {
        const Box box = tile.grid.map_bounds();
        for (const std::size_t moved : {0U, 1U}) {
            const Point by{moved == 1 && box.least.x + box.greatest.x < 0 ? period : 0, 0};
            layouts.at(moved).push_back({box.least + by, box.greatest + by});
            wholes.at(moved).include(box.least + by);
            wholes.at(moved).include(box.greatest + by);
        }
    }
    const auto width = [](const Box& box) { return box.greatest.x - box.least.x; };
    return layouts.at(width(wholes[1]) < width(wholes[0]) - period / 8 ? 1 : 0);
}

/// The first and last corners of the cells that `box` covers.
Box corners_of(const Box& box, const Grid& grid) {
    constexpr double rounding = 1e-3;
    const Point first = grid.to_pixel(Point{box.least.x, box.greatest.y});
    const Point last = grid.to_pixel(Point{box.greatest.x, box.least.y});
    return {{std::floor(first.x + rounding), std::floor(first.y + rounding)},
            {std::ceil(last.x - rounding), std::ceil(last.y - rounding)}};
}

Affine starting_at(Point pixel, const Grid& grid) {
    const Point corner = grid.to_map(pixel);
    return {corner.x, grid.affine()[1], 0, corner.y, 0, grid.affine()[5]};
}

class Mosaic : public RasterSource {
  public:
    Mosaic(const Context& context, std::vector<RasterTile> tiles, const RasterRequest& request,
           TileOpener open)
        : RasterSource(mosaic_grid(context, tiles, request.path)), m_context(context),
          m_tiles(std::move(tiles)), m_open(std::move(open)),
          m_sampling(request.quantity == Quantity::height ? Sampling::bilinear
                                                          : Sampling::nearest) {
        std::stable_sort(m_tiles.begin(), m_tiles.end(), is_finer);
        for (const Box& box : bounds_of(m_tiles)) {
            const Box corners = corners_of(box, grid());
            m_windows.push_back({index_of(corners.least.x), index_of(corners.least.y),
                                 index_of(corners.greatest.x), index_of(corners.greatest.y)});
        }
        opened(0); // what is wrong with every tile is refused before the work
    }

    void read(const Window& window, Plane<double> out) const override {
        out.fill(window.width(), window.height(), infinity);
        for (std::size_t index = 0; index < m_tiles.size(); ++index) {
            const Window& whole = m_windows[index];
            const Window part = window.clipped(whole);
            if (part.empty()) {
                continue;
            }
            const std::vector<double> values =
                opened(index)->values(part.shifted(Cell{} - whole.origin()));
            for_each_cell(part, [&](Cell cell) {
                double& value = out[cell - window.origin()];
                value = value < infinity ? value : values[part.offset(cell)];
            });
        }
    }

  private:
    /// A tile on the mosaic's cells.
    RasterSourcePtr opened(std::size_t index) const {
        const std::scoped_lock lock(m_mutex);
        const auto found = std::find_if(m_recent.begin(), m_recent.end(),
                                        [&](const auto& open) { return open.first == index; });
        if (found != m_recent.end()) {
            m_recent.splice(m_recent.begin(), m_recent, found);
            return found->second;
        }
        const RasterTile& tile = m_tiles[index];
        const Window& window = m_windows[index];
        const Grid cells(window.width(), window.height(),
                         starting_at(as_point(window.origin()), grid()), tile.grid.crs(),
                         {grid().scale(window.top)});
        m_recent.emplace_front(index,
                               resample(m_open(tile), cells, m_sampling, m_context, tile.path));
        // Each thread may open a tile for itself, and a process may usually open 1,024 files.
        if (std::ssize(m_recent) > std::clamp(256 / m_context.threads(), 4, 64)) {
            m_recent.pop_back();
        }
        return m_recent.front().second;
    }

    const Context& m_context;
    std::vector<RasterTile> m_tiles;
    std::vector<Window> m_windows;
    TileOpener m_open;
    Sampling m_sampling;
    mutable std::mutex m_mutex;
    mutable std::list<std::pair<std::size_t, RasterSourcePtr>> m_recent;
};

} // namespace

Grid mosaic_grid(const Context& context, const std::vector<RasterTile>& tiles,
                 const std::string& name) {
    for (const RasterTile& tile : tiles) {
        if (tile.grid.affine()[2] != 0 || tile.grid.affine()[4] != 0) {
            throw DataError(fmt::format(
                "{} is rotated, and cannot be a tile. Make it north-up with gdalwarp.", tile.path));
        }
    }
    const Grid& finest = std::min_element(tiles.begin(), tiles.end(), is_finer)->grid;
    const Box home = finest.map_bounds();
    const Grid lattice(1, 1,
                       {home.least.x, std::abs(finest.affine()[1]), 0, home.greatest.y, 0,
                        -std::abs(finest.affine()[5])});
    Box whole;
    for (const Box& box : bounds_of(tiles)) {
        whole.include(box.least);
        whole.include(box.greatest);
    }
    const Box corners = corners_of(whole, lattice);
    const Point size = corners.greatest - corners.least;
    check_grid_size(size.x, size.y, name, "Look for a tile that lies far from the others.");
    return georeferenced_grid(index_of(size.x), index_of(size.y),
                              starting_at(corners.least, lattice), finest.crs(), context, name);
}

RasterSourcePtr mosaic_of(const Context& context, std::vector<RasterTile> tiles,
                          const RasterRequest& request, TileOpener open) {
    return std::make_shared<Mosaic>(context, std::move(tiles), request, std::move(open));
}

} // namespace corridor
