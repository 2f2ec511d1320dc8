#include "search/model/crossings.hpp"

#include "plane/capsule.hpp"

#include <array>
#include <optional>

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

/// Goes along each segment from track to track, and charges the step that it cuts there. A step
/// that something only touches, or that two lines cut in one place, is priced as a leg.
class TileCharges {
  public:
    TileCharges(const CrossingRules& rules, const Grid& grid) : m_rules(rules), m_grid(grid) {}

    std::span<const StepCharge> operator()(const Window& cells, std::span<const Cell> moves) {
        if (m_tracks.empty()) {
            m_tracks = std::vector<Tracks>(moves.begin(), moves.end());
            m_slots.resize(moves.size() * tile_cells);
        }
        m_origin = cells.origin();
        m_charges.clear();
        m_cuts.clear();
        const Point corner = centre_of(m_origin);
        for (const Segment* segment : segments_in(cells)) {
            if (const auto ends =
                    clipped_to(tile_side - 1, segment->from - corner, segment->to - corner)) {
                for (std::size_t move = 0; move < moves.size(); ++move) {
                    follow(*segment, move, m_tracks[move].of((*ends)[0]),
                           m_tracks[move].of((*ends)[1]));
                }
            }
        }
        for (std::size_t index = 0; index < m_charges.size(); ++index) {
            if (StepCharge& charge = m_charges[index]; m_cuts[index].is_in_doubt) {
                const Cell start = m_origin + charge.start;
                charge.amount =
                    m_rules.price(Leg::between(start, start + moves[charge.move]), m_grid);
            }
        }
        return m_charges;
    }

  private:
    static constexpr double doubt = 2e-5;

    /// Where along a step it is cut.
    struct Cuts {
        std::array<float, 3> shares{};
        std::uint8_t count = 0;
        bool is_in_doubt = false;
    };

    const std::vector<const Segment*>& segments_in(const Window& cells) {
        m_segments.clear();
        const Box box{centre_of(cells.origin()) - Point{doubt, doubt},
                      Point{cells.right - 0.5 + doubt, cells.bottom - 0.5 + doubt}};
        m_rules.lines->for_each_in(cells, [&](const Segment& segment) {
            Box bounds;
            bounds.include(segment.from);
            bounds.include(segment.to);
            if (bounds.meets(box)) {
                m_segments.push_back(&segment);
            }
        });
        std::sort(m_segments.begin(), m_segments.end(),
                  [](const Segment* a, const Segment* b) { return a->id < b->id; });
        m_segments.erase(
            std::unique(m_segments.begin(), m_segments.end(),
                        [](const Segment* a, const Segment* b) { return a->id == b->id; }),
            m_segments.end());
        return m_segments;
    }

    /// The index of a step among the charges; nothing if it is not inside the tile.
    std::optional<std::size_t> entry(std::size_t move, int along, int track) {
        const Cell start = m_tracks[move].cell(along, track);
        const Cell end = start + m_tracks[move].move;
        if (static_cast<unsigned>(start.x | start.y | end.x | end.y) >= tile_side) {
            return std::nullopt;
        }
        // A slot that an earlier tile left behind points to another step, or to none.
        std::uint16_t& slot = m_slots[move * tile_cells + tile_window.offset(start)];
        if (slot >= m_charges.size() || m_charges[slot].start != start ||
            m_charges[slot].move != move) {
            slot = static_cast<std::uint16_t>(m_charges.size());
            m_charges.push_back({start, move});
            m_cuts.emplace_back();
        }
        return slot;
    }

    double price_of(const Segment& segment, std::size_t move, int row) const {
        return m_rules.allows(segment, as_point(m_tracks[move].move), m_grid.scale(row))
                   ? m_rules.weight * m_rules.lines->terms()[segment.terms].cost
                   : infinity;
    }

    void follow(const Segment& segment, std::size_t move, Point from, Point to) {
        if (from.y > to.y) {
            std::swap(from, to);
        }
        const int first_track = -index_of(doubt - from.y);
        const int last_track = index_of(to.y + doubt);
        if (first_track > last_track) {
            return;
        }
        const double slope = (to.x - from.x) / std::max(to.y - from.y, 1e-100);
        const double blur = doubt * (1 + std::abs(slope));
        const double usual = price_of(segment, move, m_origin.y);
        for (int track = first_track; track <= last_track; ++track) {
            const double along = from.x + slope * (track - from.y);
            const int step = index_of(along);
            const double share = along - step;
            if (share < blur || share > 1 - blur || track < from.y + doubt ||
                track > to.y - doubt) {
                const int last = index_of(std::min(along + blur, std::max(from.x, to.x) + doubt));
                for (int near = index_of(std::max(along - blur, std::min(from.x, to.x) - doubt));
                     near <= last; ++near) {
                    if (const auto index = entry(move, near, track)) {
                        m_cuts[*index].is_in_doubt = true;
                    }
                }
            } else if (const auto index = entry(move, step, track)) {
                StepCharge& charge = m_charges[*index];
                charge.amount +=
                    m_grid.has_one_scale()
                        ? usual
                        : price_of(segment, move,
                                   m_origin.y + index_of(charge.start.y + 0.5 +
                                                         share * m_tracks[move].move.y));
                note_cut(m_cuts[*index], static_cast<float>(share));
            }
        }
    }

    static void note_cut(Cuts& cuts, float share) {
        cuts.is_in_doubt =
            cuts.is_in_doubt || cuts.count == cuts.shares.size() ||
            std::any_of(cuts.shares.begin(), cuts.shares.begin() + cuts.count,
                        [share](float other) { return std::abs(other - share) < doubt; });
        if (!cuts.is_in_doubt) {
            cuts.shares[cuts.count++] = share;
        }
    }

    const CrossingRules& m_rules;
    const Grid& m_grid;
    std::vector<Tracks> m_tracks;
    Cell m_origin;
    std::vector<const Segment*> m_segments;
    std::vector<std::uint16_t> m_slots; // by move and cell, an index into the charges
    std::vector<StepCharge> m_charges;
    std::vector<Cuts> m_cuts; // of each of those
};

class Crossings : public ObjectiveTerm {
  public:
    Crossings(CrossingRules rules, Grid grid)
        : m_rules(std::move(rules)), m_grid(std::move(grid)) {}

    bool is_directed() const override { return false; }
    bool charges() const override { return true; }

    double leg(const Leg& leg) const override { return m_rules.price(leg, m_grid); }

    ChargeFinder charge_finder() const override { return TileCharges(m_rules, m_grid); }

    StepPricer step_pricer() const override {
        return [find = charge_finder(), moves = std::vector<Cell>()](
                   const Window& cells, std::span<const TileSteps> steps) mutable {
            while (moves.size() < steps.size()) {
                moves.push_back(steps[moves.size()].stencil.move);
            }
            for (const auto& [start, move, amount] : find(cells, moves)) {
                steps[move].weights[tile_window.offset(start + moves[move])] += amount;
            }
        };
    }

  private:
    CrossingRules m_rules;
    Grid m_grid;
};

} // namespace

TermPtr crossing_term(CrossingRules rules, Grid grid) {
    return std::make_shared<Crossings>(std::move(rules), std::move(grid));
}

} // namespace corridor
