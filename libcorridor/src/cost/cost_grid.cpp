#include "cost/cost_grid.hpp"

#include "base/parse.hpp"
#include "io/gdal/misplacement.hpp"
#include "io/raster/raster_reader.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

std::string crs_of_first_source(const Context& context, const Recipe& recipe) {
    const std::vector<Rule> rules = read_rules(context, recipe);
    if (rules.empty()) {
        return "";
    }
    const Rule& rule = rules.front();
    try {
        return has_raster_source(context, rule) ? read_grid(context, rule.raster()).crs()
                                                : VectorReader(context, rule.features()).crs();
    } catch (const DataError& error) {
        throw DataError(fmt::format("{}: {}", rule.origin, error.what()));
    }
}

Box extent_in(const std::string& crs, const Grid& model, const std::string& name) {
    const auto extent = Reprojection(model.crs(), crs).apply(model.map_bounds());
    if (!extent) {
        throw DataError(fmt::format("{} lies where {} does not reach. Choose another --dst-crs.",
                                    name, crs_name(crs)));
    }
    return *extent;
}

void warn_of_misplaced_extent(const Context& context, const Box& extent, const std::string& crs,
                              const Grid& model, const std::string& name) {
    const auto warn = [&](const char* advice) {
        context.warn(fmt::format("--extent misses {}. {}", name, advice));
    };
    switch (diagnose_miss(extent, crs, model)) {
    case Misplacement::swapped:
        return warn(layer_advice(Misplacement::swapped));
    case Misplacement::degrees:
        return warn("It is probably in degrees, and must be in the grid's CRS.");
    case Misplacement::projected:
        return warn("It is probably projected, and the grid is in degrees: give --dst-crs.");
    default:
        return;
    }
}

/// The ground metres in one map unit along each axis, in the middle of `extent`.
Point metres_per_unit(const Box& extent, const std::string& crs) {
    const Point middle = (extent.least + extent.greatest) * 0.5;
    const Point step = (extent.greatest - extent.least) * 1e-3;
    const Context quiet;
    const Grid probe = georeferenced_grid(
        1, 1, {middle.x - step.x / 2, step.x, 0, middle.y + step.y / 2, 0, -step.y}, crs, quiet,
        "--extent");
    return {norm(probe.scale(0).column) / step.x, norm(probe.scale(0).row) / step.y};
}

std::array<CellSide, 2> resolution_of(const Grid& model, const std::string& crs) {
    if (Reprojection(model.crs(), crs).is_identity()) {
        const Affine& t = model.affine();
        return {{{norm({t[1], t[4]}), false}, {norm({t[2], t[5]}), false}}};
    }
    const CellScale& scale = model.scale(model.rows() / 2);
    const CellSide side{std::sqrt(std::abs(cross(scale.column, scale.row))), true};
    return {side, side};
}

Grid grid_over(const Context& context, const Box& extent, const std::array<CellSide, 2>& sides,
               const std::string& crs) {
    const Point unit = metres_per_unit(extent, crs);
    const Point cell{sides[0].amount / (sides[0].in_ground_metres ? unit.x : 1),
                     sides[1].amount / (sides[1].in_ground_metres ? unit.y : 1)};
    const Point size = extent.greatest - extent.least;
    const std::string remedy = fmt::format(
        "Its cells are {:.3g} m wide. --extent and a bare --resolution are in the CRS's unit; for "
        "ground metres write, say, --resolution 30m.",
        cell.x * unit.x);
    if (cell.x > size.x * 1.001 && cell.y > size.y * 1.001) {
        throw DataError("the grid: one cell is larger than the whole extent. " + remedy);
    }
    const auto count = [](double cells) { return std::max(std::ceil(cells - 1e-3), 1.0); };
    Point cells{count(size.x / cell.x), count(size.y / cell.y)};
    // The last row may reach past the extent, but its centre cannot lie past the pole.
    if (const double pole = -longitude_period(crs) / 4;
        pole < 0 && cells.y > 1 && extent.greatest.y - (cells.y - 0.5) * cell.y < pole &&
        extent.least.y > pole - cell.y) {
        --cells.y;
    }
    check_grid_size(cells.x, cells.y, "the grid", remedy);
    return georeferenced_grid(static_cast<int>(cells.x), static_cast<int>(cells.y),
                              {extent.least.x, cell.x, 0, extent.greatest.y, 0, -cell.y}, crs,
                              context, "the grid");
}

std::vector<std::string_view> split_at_commas(std::string_view text) {
    std::vector<std::string_view> words;
    for (std::size_t comma = 0; comma != std::string_view::npos; text.remove_prefix(comma + 1)) {
        comma = text.find(',');
        words.push_back(text.substr(0, comma));
    }
    return words;
}

CellSide parse_side(std::string_view text) {
    if (to_number(text)) {
        return {parse_positive(text), false};
    }
    const double metres = parse_distance(text);
    if (metres == 0) {
        throw UsageError(fmt::format("'{}' is not more than zero", text));
    }
    return {metres, true};
}

} // namespace

Grid choose_grid(const Context& context, const GridRequest& request, const Recipe& recipe) {
    const std::string& path = request.like.empty() ? recipe.dem : request.like;
    if (path.empty()) {
        return grid_over(context, request.extent.value(), request.resolution.value(),
                         request.crs.empty() ? crs_of_first_source(context, recipe) : request.crs);
    }
    Grid model = read_grid(context, path);
    const std::string& crs = request.crs.empty() ? model.crs() : request.crs;
    if (!request.extent && !request.resolution && same_crs(crs, model.crs())) {
        return model;
    }
    if (request.extent) {
        warn_of_misplaced_extent(context, *request.extent, crs, model, display_name(path));
    }
    return grid_over(context,
                     request.extent ? *request.extent : extent_in(crs, model, display_name(path)),
                     request.resolution ? *request.resolution : resolution_of(model, crs), crs);
}

Box parse_extent(std::string_view text) {
    const std::vector<std::string_view> words = split_at_commas(text);
    if (words.size() == 4) {
        const Box box{{parse_number(words[0]), parse_number(words[1])},
                      {parse_number(words[2]), parse_number(words[3])}};
        const Point size = box.greatest - box.least;
        if (size.x > 0 && size.y > 0 && std::isfinite(size.x * size.y)) {
            return box;
        }
    }
    throw UsageError(
        fmt::format("'{}' is not XMIN,YMIN,XMAX,YMAX, each minimum below its maximum", text));
}

std::array<CellSide, 2> parse_resolution(std::string_view text) {
    const std::vector<std::string_view> words = split_at_commas(text);
    if (words.size() > 2) {
        throw UsageError(fmt::format("'{}' is not one size, or a width and a height", text));
    }
    return {parse_side(words.front()), parse_side(words.back())};
}

} // namespace corridor
