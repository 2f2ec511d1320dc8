#include "route/ground_profile.hpp"

#include "plane/interpolate.hpp"
#include "plane/walk.hpp"

#include <utility>

namespace corridor {

GroundProfile::GroundProfile(const Line& line, const Grid& grid, const CachedRaster* heights,
                             double longest_step) {
    const auto height_at = [heights](Point place) {
        return heights == nullptr
                   ? infinity
                   : interpolate(place, [heights](Cell cell) { return heights->at(cell); });
    };
    stations.push_back({line.front(), 0, height_at(line.front())});
    for_each_step(line, longest_step, [&](Point from, Point to) {
        const Station& last = stations.back();
        const double run = grid.distance(from, to);
        Station next{to, last.chainage + run, height_at(to)};
        if (last.height < infinity && next.height < infinity) {
            next.grade = 100 * (next.height - last.height) / run;
        }
        stations.push_back(next);
    });
}

Relief GroundProfile::relief() const {
    Relief relief;
    double before = infinity;
    double chainage = 0;
    for (const Station& station : stations) {
        const double run = station.chainage - std::exchange(chainage, station.chainage);
        const double slope = station.grade < infinity ? station.grade / 100 : 0;
        relief.length += run * std::sqrt(1 + slope * slope);
        relief.squared_grades += run * 100 * slope * slope;
        if (station.height == infinity) {
            relief.first_void = relief.first_void.value_or(station.place);
            continue;
        }
        relief.lowest = std::min(relief.lowest, station.height);
        if (station.height > relief.highest.value) {
            relief.highest = {station.height, station.place};
        }
        if (station.grade < infinity) {
            (station.grade > 0 ? relief.climb : relief.descent) +=
                std::abs(station.height - before);
            if (std::abs(station.grade) > relief.steepest.value) {
                relief.steepest = {std::abs(station.grade), station.place};
            }
        }
        before = station.height;
    }
    return relief;
}

} // namespace corridor
