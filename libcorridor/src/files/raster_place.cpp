#include "files/raster_place.hpp"

#include "io/gdal/dataset.hpp"
#include "io/raster/raster_reader.hpp"
#include "io/raster/resample.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <cmath>
#include <map>

namespace corridor {
namespace {

constexpr std::size_t most_values = 100'000;
constexpr std::size_t most_stranded = 1000; // cells of one value that snapping starts from

} // namespace

Place read_raster_place(const Context& context, const std::string& path,
                        const CachedRaster& surface) {
    const RasterSourcePtr source = open_raster(context, {path});
    const std::string name = display_name(path);
    // Each cell of a finer raster counts, so that a small place is not lost between centres.
    constexpr double none = std::numeric_limits<double>::lowest();
    const RasterSourcePtr marked =
        computed_raster(source->grid(), [source](const Window& window, Plane<double> out) {
            source->read(window, out);
            for_each_cell({0, 0, window.width(), window.height()}, [&](Cell cell) {
                out[cell] = out[cell] == 0 || out[cell] == infinity ? none : out[cell];
            });
        });
    const RasterSourcePtr values =
        resample(marked, surface.grid(), Sampling::greatest, context, name);

    struct Cells {
        std::vector<std::pair<int, Span>> open;
        std::vector<Shape> barred;
    };
    std::map<double, Cells> by_value;
    for (const Window& block : split_window(surface.grid().window(), {256, 256})) {
        const std::vector<double> read = values->values(block);
        for_each_cell(block, [&](Cell cell) {
            const double value = read[block.offset(cell)];
            if (value == none || value == infinity) {
                return;
            }
            auto& [open, barred] = by_value[value];
            if (!surface.passable(cell)) {
                barred.resize(std::min(barred.size() + 1, most_stranded),
                              {{centre_of(cell)}, {}, {}});
            } else if (!open.empty() && open.back().first == cell.y &&
                       open.back().second.right == cell.x) {
                ++open.back().second.right;
            } else {
                open.emplace_back(cell.y, Span{cell.x, cell.x + 1});
            }
        });
        if (by_value.size() > most_values) {
            throw DataError(
                fmt::format("{} has more than {} different values, so it is no raster of places. "
                            "Give one whose cells are ids, and 0 or nodata elsewhere.",
                            name, most_values));
        }
    }
    if (by_value.empty()) {
        throw DataError(fmt::format("{} has no cell on the cost raster that is neither 0 nor "
                                    "nodata. Check its values, CRS and place.",
                                    name));
    }
    Place place;
    for (auto& [value, cells] : by_value) {
        const bool is_whole = value == std::round(value) && std::abs(value) < 0x1p53;
        Region::Builder under;
        for (const auto& [y, span] : cells.open) {
            under.add(y, span);
        }
        place.parts.push_back(
            {is_whole ? std::llround(value) : 0, under.build(),
             cells.open.empty() ? std::move(cells.barred) : std::vector<Shape>(),
             is_whole ? std::nullopt : std::optional<PlaceId>(fmt::format("{:.9g}", value))});
    }
    return place;
}

} // namespace corridor
