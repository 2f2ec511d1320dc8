#include "files/raster_place.hpp"

#include "io/gdal/crs.hpp"
#include "io/gdal/dataset.hpp"
#include "io/raster/raster_reader.hpp"
#include "io/raster/resample.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>

#include <map>

namespace corridor {
namespace {

constexpr std::size_t most_values = 100'000;
constexpr std::size_t most_stranded = 1000; // cells of one value that snapping starts from
constexpr double no_place = std::numeric_limits<double>::lowest();

/// What has been read of a raster of places, on its own cells.
struct Census {
    struct OfValue {
        std::size_t count = 0;
        Path cells{}; ///< the first few
    };

    std::map<double, OfValue> values;
    std::size_t zeros = 0;
    std::size_t voids = 0;

    std::size_t total() const {
        std::size_t sum = zeros + voids;
        for (const auto& [value, own] : values) {
            sum += own.count;
        }
        return sum;
    }

    void add(Cell cell, double value, const std::string& name) {
        if (value == 0 || value == infinity) {
            ++(value == 0 ? zeros : voids);
            return;
        }
        constexpr std::size_t most_kept = 100;
        if (OfValue& own = values[value]; ++own.count <= most_kept) {
            own.cells.push_back(cell);
        }
        if (values.size() > most_values) {
            throw DataError(
                fmt::format("{} has more than {} different values, so it is no raster of places. "
                            "Give one whose cells are ids, and 0 or nodata elsewhere.",
                            name, most_values));
        }
    }
};

/// Warns of a 0 that looks like a place, and of a value that looks like the background. Returns
/// that value if it can be nothing else.
std::optional<double> doubt_background(const Census& census, const std::string& name,
                                       const Context& context) {
    const auto commonest = std::ranges::max_element(
        census.values, {}, [](const auto& entry) { return entry.second.count; });
    if (commonest == census.values.end()) {
        return std::nullopt;
    }
    const double value = commonest->first;
    constexpr std::size_t like_in_size = 10; // times the largest place
    if (census.zeros > 0 && 2 * census.voids > census.total() &&
        census.zeros <= like_in_size * commonest->second.count) {
        context.warn(fmt::format("{}: its cells of 0 are left out, although nodata is its "
                                 "background. If they are a place, give it another number.",
                                 name));
    }
    if (2 * commonest->second.count <= census.total() ||
        (census.values.size() == 1 && value > 0 && value < 255)) {
        return std::nullopt;
    }
    const bool is_void = value <= -999 || value > 1e30;
    context.warn(fmt::format("{}: most of its cells are {:.9g}, which is {}. Declare its "
                             "background with gdal_edit.py -a_nodata.",
                             name, value,
                             is_void ? "taken for the background" : "taken for a place"));
    return is_void ? std::optional(value) : std::nullopt;
}

struct CellsOfPlace {
    std::vector<std::pair<int, Span>> open;
    std::vector<std::pair<int, Span>> barred;

    void add(Cell cell, const CachedRaster& surface) {
        auto& runs = surface.passable(cell) ? open : barred;
        if (runs.empty() || runs.back().first != cell.y || runs.back().second.right != cell.x) {
            runs.emplace_back(cell.y, Span{cell.x, cell.x});
        }
        ++runs.back().second.right;
    }

    Place::Part part(double value) const {
        const auto region_of = [](const auto& runs) {
            Region::Builder cells;
            for (const auto& [y, span] : runs) {
                cells.add(y, span);
            }
            return cells.build();
        };
        const bool is_whole = value == std::round(value) && std::abs(value) < 0x1p53;
        Place::Part made{.id = is_whole ? std::llround(value) : 0,
                         .under = region_of(open),
                         .name = is_whole ? std::nullopt
                                          : std::optional<PlaceId>(fmt::format("{:.9g}", value)),
                         .barred = region_of(barred),
                         .may_have_patches = true};
        made.barred.for_each_cell(open.empty() ? made.barred.bounds() : Window(), [&](Cell cell) {
            made.stranded.resize(std::min(made.stranded.size() + 1, most_stranded),
                                 {{centre_of(cell)}, {}, {}});
        });
        return made;
    }
};

} // namespace

Place read_raster_place(const Context& context, const std::string& path,
                        const CachedRaster& surface) {
    const RasterSourcePtr source = open_raster(context, {path});
    const std::string name = display_name(path);
    const Grid& grid = surface.grid();
    Census census;
    std::optional<double> background;
    const RasterSourcePtr marked =
        computed_raster(source->grid(), [&](const Window& window, Plane<double> out) {
            source->read(window, out);
            for_each_cell({0, 0, window.width(), window.height()}, [&](Cell cell) {
                census.add(cell + window.origin(), out[cell], name);
                out[cell] = out[cell] == 0 || out[cell] == infinity || out[cell] == background
                                ? no_place
                                : out[cell];
            });
        });
    // Each cell of a finer raster counts, so that a small place is not lost between centres.
    const RasterSourcePtr values = resample(marked, grid, Sampling::greatest, context, name);
    std::map<double, CellsOfPlace> by_value;
    const auto gather = [&] {
        by_value.clear();
        for (const Window& block : split_window(grid.window(), {256, 256})) {
            const std::vector<double> read = values->values(block);
            for_each_cell(block, [&](Cell cell) {
                if (const double value = read[block.offset(cell)];
                    value != no_place && value != infinity) {
                    by_value[value].add(cell, surface);
                }
            });
        }
    };
    gather();
    background = doubt_background(census, name, context);
    if (background) {
        gather();
    }
    // A place may have lost every cell that it shares with one of a greater value.
    const Reprojection to_grid(source->grid().crs(), grid.crs());
    for (const auto& [value, own] : census.values) {
        for (const Cell cell :
             by_value.contains(value) || value == background ? Path() : own.cells) {
            const Point map = to_grid.apply(source->grid().to_map(centre_of(cell)))
                                  .value_or(Point{infinity, infinity});
            if (const Cell under = cell_at(grid.to_pixel(map));
                std::isfinite(map.x) && grid.contains(under)) {
                by_value[value].add(under, surface);
            }
        }
    }
    if (by_value.empty()) {
        throw DataError(fmt::format("{} has no cell on the cost raster that is neither 0 nor "
                                    "nodata. Check its values, CRS and place.",
                                    name));
    }
    Place place{.is_mask = by_value.size() == 1};
    for (const auto& [value, cells] : by_value) {
        place.parts.push_back(cells.part(value));
    }
    return place;
}

} // namespace corridor
