#include "search/model/stencil.hpp"

#include "plane/walk.hpp"

#include <array>

namespace corridor {

Stencil::Stencil(Cell offset) : move(offset) {
    walk_segment(centre_of({}), centre_of(move), [this](Cell cell, double from, double to) {
        if (!pieces.empty()) {
            if (const Cell last = pieces.back().cell; last.x != cell.x && last.y != cell.y) {
                corners.emplace_back(Cell{last.x, cell.y}, Cell{cell.x, last.y});
            }
        }
        pieces.push_back({cell, to - from});
        return true;
    });
    for (int index = 0; index <= station_count(move); ++index) {
        stations.push_back(station_of(move, index));
    }
}

Station station_of(Cell move, int index) {
    const double count = station_count(move);
    const Point place = centre_of({}) + Point{move.x * static_cast<double>(index) / count,
                                              move.y * static_cast<double>(index) / count};
    const Cell under = cell_at(place);
    const Point aside = place - centre_of(under);
    const auto sign = [](double value) {
        return static_cast<int>(value > 0) - static_cast<int>(value < 0);
    };
    return {under, under + Cell{sign(aside.x), sign(aside.y)}, norm(aside)};
}

} // namespace corridor
