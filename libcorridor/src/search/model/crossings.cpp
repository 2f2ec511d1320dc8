#include "search/model/terms.hpp"

#include "plane/capsule.hpp"

#include <array>
#include <bitset>
#include <optional>
#include <utility>

namespace corridor {
namespace {

using Segment = CrossingIndex::Segment;

/// The steps of one move lie end to end on parallel tracks. In these coordinates of a cell's
/// centre, y numbers its track and x counts the steps along that.
struct Tracks {
    explicit Tracks(Cell step) : move(step) {
        for_each_cell(Window::of({}).grown({2, 2}), [this](Cell cell) {
            across = cross(as_point(move), as_point(cell)) == 1 ? cell : across;
        });
    }

    Point of(Point offset) const {
        return {cross(offset, as_point(across)), cross(as_point(move), offset)};
    }
    Cell cell(int along, int track) const {
        return {along * move.x + track * across.x, along * move.y + track * across.y};
    }

    Cell move;
    Cell across;
};

/// The part of a segment inside a square from the origin, or close by it.
std::optional<std::array<Point, 2>> clipped_to(double side, Point from, Point to) {
    constexpr double margin = 0.01;
    if (std::min({from.x, from.y, to.x, to.y}) >= -2 &&
        std::max({from.x, from.y, to.x, to.y}) <= side + 2) {
        return std::array{from, to};
    }
    Interval inside{0, 1};
    for (const auto axis : {&Point::x, &Point::y}) {
        if (const double span = to.*axis - from.*axis; span != 0) {
            const auto [low, high] =
                std::minmax({(-margin - from.*axis) / span, (side + margin - from.*axis) / span});
            inside = {std::max(inside.low, low), std::min(inside.high, high)};
        }
    }
    return inside.empty() ? std::nullopt
                          : std::optional(std::array{from + (to - from) * inside.low,
                                                     from + (to - from) * inside.high});
}

/// Of a number that is small, and much faster than `index_of`.
int floor_of(double number) {
    constexpr int offset = 1024;
    return static_cast<int>(number + offset) - offset;
}

/// Goes along each segment from track to track, and charges the step that it cuts there. A step
/// that something only touches, that two lines cut in one place, or that may join a line, is priced
/// as a leg instead.
class TileCharges {
  public:
    TileCharges(const CrossingRules& rules, const Grid& grid) : m_rules(rules), m_grid(grid) {}

    std::span<const StepCharge> operator()(const Window& cells, std::span<const Cell> moves) {
        if (m_tracks.empty()) {
            m_tracks = std::vector<Tracks>(moves.begin(), moves.end());
            m_places_cut.resize(moves.size() * tile_cells);
        }
        m_origin = cells.origin();
        m_count = 0;
        const Point corner = centre_of(m_origin);
        for (const Segment* segment : segments_in(cells)) {
            if (const auto ends =
                    clipped_to(tile_side - 1, segment->from - corner, segment->to() - corner)) {
                if (m_charges.size() < m_count + most_tracks * moves.size()) {
                    m_charges.resize(m_count + 2 * most_tracks * moves.size());
                }
                for (std::size_t move = 0; move < moves.size(); ++move) {
                    follow(*segment, move, m_tracks[move].of((*ends)[0]),
                           m_tracks[move].of((*ends)[1]));
                }
            }
        }
        for (const StepCharge& charge : std::span(m_charges).first(m_count)) {
            m_places_cut[index_of_step(charge)] = 0;
        }
        if (!m_close_calls.empty()) {
            settle_close_calls();
        }
        return std::span(m_charges).first(m_count);
    }

  private:
    static constexpr double tolerance = 2e-5;
    static constexpr std::size_t most_tracks = 6 * tile_side;

    static std::size_t index_of_step(const StepCharge& step) {
        return std::size_t{step.move} * tile_cells + std::size_t{step.y} * tile_side + step.x;
    }

    const std::vector<const Segment*>& segments_in(const Window& cells) {
        m_segments.clear();
        const Point least = centre_of(cells.origin()) - Point{tolerance, tolerance};
        const Point greatest{cells.right - 0.5 + tolerance, cells.bottom - 0.5 + tolerance};
        m_rules.lines->for_each_in(cells, [&](const Segment& segment) {
            const Point to = segment.to();
            if (std::min({std::max(segment.from.x, to.x) - least.x,
                          greatest.x - std::min(segment.from.x, to.x),
                          std::max(segment.from.y, to.y) - least.y,
                          greatest.y - std::min(segment.from.y, to.y)}) >= 0 &&
                is_new(segment)) {
                m_segments.push_back(&segment);
            }
        });
        for (const Segment* segment : m_segments) {
            m_seen[segment->id % m_seen.size()] = false;
        }
        return m_segments;
    }

    bool is_new(const Segment& segment) {
        const bool may_be_known = m_seen[segment.id % m_seen.size()];
        m_seen[segment.id % m_seen.size()] = true;
        return !may_be_known ||
               std::find(m_segments.rbegin(), m_segments.rend(), &segment) == m_segments.rend();
    }

    /// Nothing unless the step lies inside the tile.
    std::optional<StepCharge> step_at(std::size_t move, int along, int track) const {
        const Cell start = m_tracks[move].cell(along, track);
        const Cell end = start + m_tracks[move].move;
        if (static_cast<unsigned>(start.x | start.y | end.x | end.y) >= tile_side) {
            return std::nullopt;
        }
        return StepCharge{static_cast<std::uint8_t>(start.x), static_cast<std::uint8_t>(start.y),
                          static_cast<std::uint8_t>(move)};
    }

    double price_of(const Segment& segment, std::size_t move, int row) const {
        const CrossingIndex::Terms& terms = m_rules.lines->terms()[segment.terms];
        return terms.min_angle == 0 ||
                       m_rules.allows(segment, as_point(m_tracks[move].move), m_grid.scale(row))
                   ? m_rules.weight * terms.cost
                   : infinity;
    }

    void follow(const Segment& segment, std::size_t move, Point from, Point to) {
        const double low = std::min(from.y, to.y);
        const double high = std::max(from.y, to.y);
        const double slope = (to.x - from.x) / (high > low ? to.y - from.y : 1e-100);
        const double blur = tolerance * (1 + std::abs(slope));
        const double usual = price_of(segment, move, m_origin.y);
        const bool varies = !m_grid.has_one_scale();
        const bool is_joined = m_rules.is_joined(segment);
        for (int track = -floor_of(tolerance - low), last = floor_of(high + tolerance);
             track <= last; ++track) {
            const double along = std::clamp(from.x + slope * (track - from.y), -1000.0, 1000.0);
            const int whole = floor_of(along);
            const double share = along - whole;
            if (std::min(std::min(share, 1 - share) - blur,
                         std::min(track - low, high - track) - tolerance) < 0 ||
                is_joined) [[unlikely]] {
                const int end =
                    floor_of(std::min(along + blur, std::max(from.x, to.x) + tolerance));
                for (int near =
                         floor_of(std::max(along - blur, std::min(from.x, to.x) - tolerance));
                     near <= end; ++near) {
                    if (const auto step = step_at(move, near, track)) {
                        m_close_calls.push_back(*step);
                    }
                }
            } else if (auto step = step_at(move, whole, track)) {
                step->amount =
                    varies ? price_of(segment, move,
                                      m_origin.y +
                                          floor_of(step->y + 0.5 + share * m_tracks[move].move.y))
                           : usual;
                m_charges[m_count++] = *step;
                // Two cuts that are within the tolerance of each other have one of these bits in
                // common.
                const std::uint32_t place = 1U << (floor_of((share - tolerance) * 997) & 31) |
                                            1U << (floor_of((share + tolerance) * 997) & 31);
                std::uint32_t& places = m_places_cut[index_of_step(*step)];
                if ((places & place) != 0) [[unlikely]] {
                    m_close_calls.push_back(*step);
                }
                places |= place;
            }
        }
    }

    void settle_close_calls() {
        m_charges.resize(std::max(m_charges.size(), m_count + m_close_calls.size()));
        const auto first = m_charges.begin();
        for (const StepCharge& step : m_close_calls) {
            m_places_cut[index_of_step(step)] = 1;
        }
        auto last = std::remove_if(
            first, first + static_cast<std::ptrdiff_t>(m_count),
            [this](const StepCharge& step) { return m_places_cut[index_of_step(step)] != 0; });
        for (StepCharge step : m_close_calls) {
            if (std::exchange(m_places_cut[index_of_step(step)], 0) != 0) {
                const Cell start = m_origin + step.start();
                step.amount =
                    m_rules.price(Leg::between(start, start + m_tracks[step.move].move), m_grid);
                *last++ = step;
            }
        }
        m_count = static_cast<std::size_t>(last - first);
        m_close_calls.clear();
    }

    const CrossingRules& m_rules;
    const Grid& m_grid;
    std::vector<Tracks> m_tracks;
    Cell m_origin;
    std::vector<const Segment*> m_segments;
    std::bitset<8192> m_seen; // by the last bits of their ids
    std::vector<StepCharge> m_charges;
    std::size_t m_count = 0; // of those that are in use
    std::vector<StepCharge> m_close_calls;
    std::vector<std::uint32_t>
        m_places_cut; // by move and cell, a hash of where; zero between calls
};

class Crossings : public ObjectiveTerm {
  public:
    Crossings(CrossingRules rules, Grid grid)
        : m_rules(std::move(rules)), m_grid(std::move(grid)) {}

    bool is_directed() const override { return false; }
    bool charges() const override { return true; }

    double leg(const Leg& leg) const override { return m_rules.price(leg, m_grid); }

    ChargeFinder charge_finder() const override { return TileCharges(m_rules, m_grid); }

    StepPricer step_pricer() const override { return step_pricer_of(charge_finder()); }

  private:
    CrossingRules m_rules;
    Grid m_grid;
};

} // namespace

TermPtr crossing_term(CrossingRules rules, Grid grid) {
    return std::make_shared<Crossings>(std::move(rules), std::move(grid));
}

} // namespace corridor
