#include "facility/pipeline/pipe_estimate.hpp"

#include "facility/pipeline/drills.hpp"
#include "facility/pipeline/pumping.hpp"
#include "route/overlap.hpp"

#include <algorithm>

namespace corridor {
namespace {

/// Lays the legs that have changed again, and places all the stations afresh on longer steps. A
/// slight overload counts as a breach, so that a line is drawn on to where it saves a station.
class PipeEstimate : public Estimate {
  public:
    PipeEstimate(const ReachSurveyor& surveyor, const CrossingRules& crossings, double step,
                 Grain grain)
        : m_surveyor(surveyor), m_liquid(surveyor.pipeline.hydraulics), m_crossings(crossings),
          m_chooser(surveyor), m_grain(grain), m_step(grain.is_coarse ? stride(step) : step) {
        if (m_liquid) {
            m_placer.emplace(*m_liquid);
        }
    }

    void reset(const Course& course, double price_of_breach) override {
        set_breach_of_overload(price_of_breach);
        m_pieces.clear();
        m_change = {1, 1, course.corners.size()};
        lay_change(course, price_of_breach);
        m_new_pumping = pumping_of(course, price_of_breach);
        accept();
    }

    Score score() const override { return m_laying + score_of(m_pumping); }
    double extra_work() const override { return m_work; }
    int family() const override { return m_pumping.count; }

    std::optional<Score> propose(const Course& course, const Course::Change& change,
                                 double price_of_breach, double most_rise,
                                 Random& random) override {
        // A move seldom saves a station, so few are tried for that alone.
        constexpr double chance_of_long_shot = 0.1;
        m_change = change;
        const Piece old = sum_of(old_pieces());
        const double pumping = score_of(m_pumping).total(price_of_breach);
        const bool is_long_shot = random.chance(m_pumping.overload > 0 ? 0.5 : chance_of_long_shot);
        const double power = m_liquid ? m_liquid->cost_of_head : 0;
        // The most that a move is likely to save, as a share of what it replaces.
        constexpr double greatest_saving = 0.1;
        const double hoped =
            is_long_shot ? old.paid.cost + pumping + (m_crossings.lines ? infinity : 0)
                         : greatest_saving *
                               (old.paid.cost + power * (old.head.lift.high - old.head.lift.low));
        if (most_rise < -(hoped + price_of_breach * old.paid.breach)) {
            return std::nullopt;
        }
        lay_change(course, price_of_breach);
        const Piece fresh = sum_of(std::span(m_fresh).first(m_change.new_end - m_change.first));
        const double rise = (fresh.score() - old.score()).total(price_of_breach);
        const double saving = power * (std::max(old.head.lift.high - fresh.head.lift.high, 0.0) +
                                       std::max(old.head.loss - fresh.head.loss, 0.0));
        if (rise - (is_long_shot ? pumping : std::min(saving, pumping)) > most_rise) {
            return std::nullopt;
        }
        m_new_pumping = pumping_of(course, price_of_breach);
        if (m_grain.holds_family && m_new_pumping.count > m_pumping.count && m_laying.breach == 0 &&
            m_pumping.overload <= leeway()) {
            return std::nullopt;
        }
        const Score proposed = m_laying + fresh.score() - old.score() + score_of(m_new_pumping);
        return (proposed - score()).total(price_of_breach) <= most_rise ? std::optional(proposed)
                                                                        : std::nullopt;
    }

    void accept() override {
        const auto first = m_pieces.begin() + static_cast<std::ptrdiff_t>(m_change.first) - 1;
        const auto end = m_pieces.begin() + static_cast<std::ptrdiff_t>(m_change.old_end) - 1;
        m_pieces.insert(m_pieces.erase(first, end), m_fresh.begin(),
                        m_fresh.begin() +
                            static_cast<std::ptrdiff_t>(m_change.new_end - m_change.first));
        m_laying = sum_of(m_pieces).score();
        m_pumping = m_new_pumping;
    }

  private:
    /// A corner, and the straight before it.
    struct Piece {
        Score paid{};
        double spared = 0;
        HeadProfile head{};
        std::vector<PumpingStep> steps{};

        Score score() const { return {paid.cost - spared, paid.breach}; }
    };

    /// A multiple of the step, so that the design has every station that the estimate has.
    double stride(double step) const {
        constexpr double least_stride = 30; // metres
        const std::optional<Drilling>& drilling = m_surveyor.pipeline.drilling;
        const double wanted = std::min(
            std::max(least_stride, m_surveyor.ground.terrain.cell_size()),
            drilling ? std::min(drilling->longest / 8, drilling->longest - drilling->shortest)
                     : infinity);
        return step * std::max(std::round(wanted / step), 1.0);
    }

    /// Metres of head that matter little.
    double coarse_head() const { return m_liquid.value().range() / 16; }

    /// The metres of head by which it may pass a limit to save a station.
    double leeway() const {
        return m_grain.caution > 0 || !m_grain.holds_family || !m_liquid ? 0 : coarse_head();
    }

    /// Of a metre of overload, so that all the leeway costs as much as the station that it saves.
    void set_breach_of_overload(double price_of_breach) {
        double dearest = 0;
        for (const bool is_pump : {true, false}) {
            dearest = std::max(dearest, m_liquid ? m_liquid->price_of({.is_pump = is_pump}) : 0);
        }
        m_breach_of_overload =
            m_liquid
                ? std::max((dearest / (coarse_head()) + m_liquid->cost_of_head) / price_of_breach,
                           1.0)
                : 1;
    }

    Score score_of(const Pumping& pumping) const {
        return {pumping.cost, pumping.overload * m_breach_of_overload};
    }

    static Piece sum_of(std::span<const Piece> pieces) {
        Piece sum;
        for (const Piece& piece : pieces) {
            sum.paid += piece.paid;
            sum.spared += piece.spared;
            sum.head.extend(piece.head);
        }
        return sum;
    }
    std::span<const Piece> old_pieces() const {
        return std::span(m_pieces).first(m_change.old_end - 1).subspan(m_change.first - 1);
    }

    void lay_change(const Course& course, double price_of_breach) {
        m_fresh.resize(std::max(m_fresh.size(), m_change.new_end - m_change.first));
        for (std::size_t corner = m_change.first; corner < m_change.new_end; ++corner) {
            Piece& piece = m_fresh[corner - m_change.first];
            piece.steps.clear();
            piece = {.steps = std::move(piece.steps)};
            course.pieces_at(corner, !m_grain.is_coarse, m_legs);
            for (const Leg& leg : m_legs) {
                lay_leg(leg, price_of_breach, piece);
            }
        }
    }

    void lay_leg(const Leg& leg, double price_of_breach, Piece& piece) {
        constexpr double reaches_a_move = 60; // that take as long to survey
        const double length = ground_length({leg.from, leg.to}, m_surveyor.ground.grid);
        m_stations.clear();
        for_each_station(length, m_step, [&](double metres) { m_stations.push_back(metres); });
        m_reaches.clear();
        m_surveyor.survey(leg, length, m_stations, !m_grain.is_coarse, m_reaches);
        m_work += (m_grain.is_coarse ? 1 : 1 + 2 * m_step / m_surveyor.ground.terrain.cell_size()) *
                  static_cast<double>(m_reaches.size()) / reaches_a_move;
        std::span<const Drill> drills;
        if (m_surveyor.pipeline.drilling && !leg.is_chord) {
            if (m_crossings.lines) {
                m_surveyor.add_crossings(leg, m_crossings, {-infinity, infinity}, m_reaches);
            }
            drills = m_chooser.choose(m_reaches, price_of_breach);
        }
        const LayingCost cost = lay(m_reaches, drills, m_surveyor);
        piece.paid += {cost.footprint + cost.side_slope + cost.drills, cost.breach};
        piece.spared += cost.spared;
        if (m_liquid) {
            add_steps(piece);
        }
    }

    /// Joins reaches into steps, over each of which the pressure changes little.
    void add_steps(Piece& piece) const {
        const double most_change = m_grain.caution > 1 ? 0
                                   : m_grain.is_coarse ? coarse_head()
                                                       : coarse_head() / 4;
        for (std::size_t at = 0; at < m_reaches.size(); ++at) {
            const PipeReach& reach = m_reaches[at];
            const HeadProfile& head = reach.head;
            piece.paid.breach += head.ground.empty() ? reach.length : 0;
            piece.head.extend(head);
            const bool is_like_neighbours =
                at > 0 && m_reaches[at - 1].has_site() == reach.has_site() &&
                (!reach.has_site() || at + 1 == m_reaches.size() || m_reaches[at + 1].has_site());
            HeadProfile joined = is_like_neighbours ? piece.steps.back().head : HeadProfile();
            joined.extend(head);
            if (is_like_neighbours &&
                (!reach.has_site() ||
                 std::max(joined.lift.high - joined.lift.low,
                          joined.ground.high - joined.ground.low) < most_change)) {
                piece.steps.back().head = joined;
            } else {
                piece.steps.push_back({head, reach.has_site()});
            }
        }
    }

    Pumping pumping_of(const Course& course, double price_of_breach) {
        constexpr double steps_a_move = 30;
        constexpr std::size_t most_options = 8;
        const Terrain& terrain = m_surveyor.ground.terrain;
        const std::array ends{terrain.near(course.corners.front().place),
                              terrain.near(course.corners.back().place)};
        if (!m_placer || ends[0] + ends[1] == infinity) {
            return {};
        }
        m_steps.clear();
        for (const std::span<const Piece> pieces :
             {std::span<const Piece>(m_pieces).first(m_change.first - 1),
              std::span<const Piece>(m_fresh).first(m_change.new_end - m_change.first),
              std::span<const Piece>(m_pieces).subspan(m_change.old_end - 1)}) {
            for (const Piece& piece : pieces) {
                m_steps.insert(m_steps.end(), piece.steps.begin(), piece.steps.end());
            }
        }
        m_work += static_cast<double>(m_steps.size()) / steps_a_move;
        return m_placer->place(m_steps, {ends[0], ends[1], price_of_breach * m_breach_of_overload,
                                         leeway(), most_options, false});
    }

    const ReachSurveyor& m_surveyor;
    const std::optional<Hydraulics>& m_liquid;
    const CrossingRules& m_crossings;
    DrillChooser m_chooser;
    std::optional<PumpPlacer> m_placer;
    Grain m_grain;
    double m_step;
    double m_breach_of_overload = 1;

    std::vector<Piece> m_pieces; // of each corner but the first
    Score m_laying;              // their sum
    Pumping m_pumping;
    double m_work = 0;

    // The last proposal.
    Course::Change m_change;
    std::vector<Piece> m_fresh; // it may have more, to work in
    Pumping m_new_pumping;

    // Room to work in.
    std::vector<Leg> m_legs;
    std::vector<double> m_stations;
    std::vector<PipeReach> m_reaches;
    std::vector<PumpingStep> m_steps;
};

} // namespace

std::unique_ptr<Estimate> pipe_estimate(const ReachSurveyor& surveyor,
                                        const CrossingRules& crossings, double step,
                                        Estimate::Grain grain) {
    return std::make_unique<PipeEstimate>(surveyor, crossings, step, grain);
}

} // namespace corridor
