#include "plan/cost_distance.hpp"

#include "api/options.hpp"
#include "api/places.hpp"
#include "api/result.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

std::vector<std::int64_t> whole_ids(const Place& start) {
    std::vector<std::int64_t> ids;
    for (const Place::Part& part : start.parts) {
        const PlaceId id = part.known_as();
        if (const auto* number = std::get_if<std::int64_t>(&id);
            number != nullptr && *number != -1) {
            ids.push_back(*number);
        } else if (!part.cells.empty()) {
            throw DataError(fmt::format("--allocation holds whole numbers other than -1, and a "
                                        "feature of --from has the id {}. Give it such ids.",
                                        text_of(id)));
        } else {
            ids.push_back(0);
        }
    }
    return ids;
}

/// A cost distance, and which part of its start is cheapest to come from.
struct Distances {
    plan::Site site;
    std::shared_ptr<const CostDistance> distance{};
    std::vector<std::int64_t> ids{};                    ///< of the parts, from the least
    std::optional<OnDemand<RasterSourcePtr>> nearest{}; ///< indices of those

    void allocate_among(const std::vector<std::int64_t>& own) {
        ids = own;
        std::sort(ids.begin(), ids.end());
        std::vector<double> ranks;
        for (const std::int64_t id : own) {
            ranks.push_back(static_cast<double>(std::ranges::lower_bound(ids, id) - ids.begin()));
        }
        nearest.emplace([from = distance, ranks](const Context& context) {
            return from->allocate(ranks, context);
        });
    }

    void write_totals(Output& output) const {
        // Writing and allocating each have stages that keep only one thread busy.
        const int threads = output.context().threads();
        const Context quiet(threads, {}, output.context().stop_token());
        parallel_for(nearest ? 2 : 1, threads, [&](std::size_t task) {
            if (task == 0) {
                write_raster(output, distance->totals(), CellType::float64);
            } else {
                nearest->get(quiet);
            }
        });
    }
};

void add_distances(Findings& findings, const std::shared_ptr<const Distances>& found) {
    findings.files.emplace_back("accumulated",
                                [found](Output& output) { found->write_totals(output); });
    findings.add_raster("accumulated", [found](const Context& context) {
        return plain_raster(found->distance->totals(), CellType::float64, context);
    });
    if (found->nearest) {
        findings.files.emplace_back("allocation", [found](Output& output) {
            write_ids(output, *found->nearest->get(output.context()), found->ids);
        });
        findings.add_raster("allocation", [found](const Context& context) {
            return plain_ids(*found->nearest->get(context), found->ids, context);
        });
    }
    findings.picture = [found](const Context&) {
        return picture_of(
            std::make_shared<CachedRaster>(RasterSourcePtr(found, &found->distance->totals())),
            nullptr, "Cost from the start");
    };
}

} // namespace

plan::Result plan::cost_distance(const Site& site, const Places& places,
                                 const CostDistanceOptions& options, const Control& control) {
    return result_of(&site, control, [&](Findings& findings, const Context& context) {
        if (!places.from) {
            throw UsageError("--from is required.");
        }
        const auto& open = site.contents().priced();
        RouteSettings search = own_options(options.search);
        read_tables(options.search.design, search.design, context);
        const Objective objective = objective_for(open, search, Goal::totals);
        // Where the start is snapped to depends on the other places.
        const auto start = find_places(places, objective, context).front();
        finder_for(places.placing, objective, context)
            .warn_of_world_edge(start.cells.bounds(), open.grid().window());
        const auto ids = options.allocation ? whole_ids(start) : std::vector<std::int64_t>();
        const auto found = std::make_shared<Distances>(Distances{
            site, std::make_shared<CostDistance>(open, start, search,
                                                 options.max_cost.value_or(infinity), context)});
        if (options.allocation) {
            found->allocate_among(ids);
        }
        add_distances(findings, found);
    });
}

} // namespace corridor
