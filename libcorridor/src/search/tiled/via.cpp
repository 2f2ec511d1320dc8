#include "search/tiled/cheapest.hpp"

#include "search/tiled/totals.hpp"

namespace corridor {
namespace {

/// Goes on from wherever it has got to, to next(stop, from) for each stop.
template <typename Next>
std::optional<Found> chain(const StepModel& model, std::span<const Region> stops,
                           SearchOptions options, Next next) {
    Found whole;
    for (std::size_t stop = 1; stop < stops.size(); ++stop) {
        const Region from = stop == 1 ? stops[0] : Region(whole.path.back());
        auto found = cheapest_path(model, from, next(stop, from), options);
        if (!found) {
            return std::nullopt;
        }
        options.max_cost -= found->total;
        if (stop == 1) {
            whole = std::move(*found);
            continue;
        }
        whole.path.insert(whole.path.end(), found->path.begin() + 1, found->path.end());
        whole.total += found->total;
        whole.work += found->work;
        whole.has_ties = whole.has_ties || found->has_ties;
    }
    return whole;
}

} // namespace

std::optional<Found> cheapest_path_via(const StepModel& model, std::span<const Region> stops,
                                       const SearchOptions& options) {
    auto greedy =
        chain(model, stops, options, [&](std::size_t stop, const Region&) { return stops[stop]; });
    if (std::all_of(stops.begin() + 1, stops.end() - 1,
                    [](const Region& stop) { return stop.size() == 1; })) {
        return greedy;
    }

    // Where a route passes a place of many cells depends on both sides of it.
    const double ceiling = greedy ? greedy->total * (1 + 1e-9) : options.max_cost;
    std::vector<CachedRasterPtr> onward(stops.size()); // by stop, from its cells to the end
    for (std::size_t stop = stops.size() - 2; stop > 0; --stop) {
        onward[stop] = totals_as_far_as(model, Direction::backward, stops[stop + 1],
                                        onward[stop + 1], stops[stop], ceiling);
    }
    return chain(model, stops, options, [&](std::size_t stop, const Region& from) {
        if (stop + 1 == stops.size() || stops[stop].size() == 1) {
            return stops[stop];
        }
        const CachedRasterPtr behind =
            totals_as_far_as(model, Direction::forward, from, nullptr, stops[stop], ceiling);
        const CachedRasterPtr ahead = std::move(onward[stop]);
        Region best;
        double least = infinity;
        stops[stop].for_each_cell(stops[stop].bounds(), [&](Cell cell) {
            if (const double total = behind->at(cell) + ahead->at(cell); total < least) {
                least = total;
                best = Region(cell);
            }
        });
        return best;
    });
}

} // namespace corridor
