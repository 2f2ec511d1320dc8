#include "facility/overhead/tower_estimate.hpp"

#include "facility/overhead/spotter.hpp"
#include "route/overlap.hpp"

#include <algorithm>

namespace corridor {
namespace {

/// Spots the legs that have changed again, between two towers that keep their heights. A coarse one
/// uses only some of the stations, so the design can do at least as well.
class TowerEstimate : public Estimate {
  public:
    TowerEstimate(const Surveyor& surveyor, double step, double joined, Grain grain)
        : m_surveyor(surveyor), m_line(surveyor.line), m_spotter(m_line),
          m_step(grain.caution > 1 || !grain.is_coarse ? step : m_line.stride(step)),
          m_joined(joined), m_detail(detail_for(grain)) {}

    void reset(const Course& course, double price_of_breach) override {
        m_corners.clear();
        m_score = {};
        solve(course, {0, 0, course.corners.size()}, price_of_breach);
        accept();
    }

    Score score() const override { return m_score; }
    double extra_work() const override { return m_work; }

    std::optional<Score> propose(const Course& course, const Course::Change& /*change*/,
                                 double price_of_breach, double most_rise,
                                 Random& /*random*/) override {
        constexpr double greatest_saving = 0.12; // as a share of what the old towers cost
        const auto is_same = [](const Corner& old, const Course::Corner& own) {
            return old.place == own.place;
        };
        const auto head = static_cast<std::size_t>(
            std::ranges::mismatch(m_corners, course.corners, is_same).in1 - m_corners.begin());
        const auto tail =
            std::min(static_cast<std::size_t>(std::mismatch(m_corners.rbegin(), m_corners.rend(),
                                                            course.corners.rbegin(),
                                                            course.corners.rend(), is_same)
                                                  .first -
                                              m_corners.rbegin()),
                     std::min(m_corners.size(), course.corners.size()) - head);
        const std::size_t beyond = std::max<std::size_t>(tail, 1) - 1;
        const Stretch stretch{std::max<std::size_t>(head, 1) - 1, m_corners.size() - beyond,
                              course.corners.size() - beyond};
        const Score old = score_of(old_corners(stretch));
        if (head == course.corners.size() ||
            most_rise < -(greatest_saving * old.cost + price_of_breach * old.breach)) {
            return std::nullopt;
        }
        solve(course, stretch, price_of_breach);
        constexpr double spans_a_move = 60; // that take as long to try as a road's move
        m_work +=
            static_cast<double>(m_survey.sites.size()) * m_line.usual_span / m_step / spans_a_move;
        const Score rise = score_of(m_fresh) - old;
        return rise.total(price_of_breach) <= most_rise ? std::optional(m_score + rise)
                                                        : std::nullopt;
    }

    void accept() override {
        const auto first = m_corners.begin() + static_cast<std::ptrdiff_t>(m_stretch.first);
        const auto end = m_corners.begin() + static_cast<std::ptrdiff_t>(m_stretch.old_end);
        m_corners.insert(m_corners.erase(first, end), m_fresh.begin(), m_fresh.end());
        m_score = score_of(m_corners);
    }

  private:
    struct Corner {
        Point place;
        Score leg{};     // of what lies between it and the corner before
        double cost = 0; // of its own tower
        std::size_t height = 0;
        std::array<TowerSide, 2> sides{}; // behind and ahead
    };
    /// The corners that are solved again. The first and the last stay where they are, unless they
    /// are ends.
    struct Stretch {
        std::size_t first = 0;
        std::size_t old_end = 0;
        std::size_t new_end = 0;
    };

    SurveyDetail detail_for(Grain grain) const {
        constexpr double margin_a_caution = 0.1; // metres
        return grain.caution > 1 ? SurveyDetail{.margin = margin_a_caution * (grain.caution - 2)}
                                 : SurveyDetail{.tolerance = 0.25,
                                                .spacing = m_step / 2,
                                                .most_tracks = grain.is_coarse ? 1 : 3,
                                                .margin = margin_a_caution * grain.caution,
                                                .keeps_one = grain.caution == 0};
    }

    static Score score_of(std::span<const Corner> corners) {
        Score sum;
        for (const Corner& corner : corners) {
            sum += corner.leg + Score{corner.cost};
        }
        return sum;
    }
    std::span<const Corner> old_corners(const Stretch& stretch) const {
        return std::span(m_corners).first(stretch.old_end).subspan(stretch.first);
    }

    void survey(const Course& course) {
        const std::vector<Course::Corner>& corners = course.corners;
        m_survey.sites.clear();
        m_survey.hurdles.clear();
        m_fresh.clear();
        m_corner_sites.clear();
        Interval open{m_stretch.first == 0 ? m_joined : -infinity, infinity};
        double start = 0;
        for (std::size_t at = m_stretch.first; at < m_stretch.new_end; ++at) {
            const Point to = corners[at].place;
            if (at > m_stretch.first) {
                const Point from = corners[at - 1].place;
                const double length = ground_length({from, to}, m_surveyor.ground.grid);
                open.high = at + 1 == corners.size() ? start + length - m_joined : infinity;
                for_each_station(length, m_step, [&](double metres) {
                    const Point place = from + (to - from) * (metres / length);
                    m_surveyor.extend(m_survey,
                                      {.chainage = start + metres,
                                       .place = place,
                                       .cost = m_surveyor.site_cost(place)},
                                      m_detail, open);
                });
                start += length;
            }
            const bool is_end = at == 0 || at + 1 == corners.size();
            m_corner_sites.push_back(m_survey.sites.size());
            m_surveyor.extend(m_survey,
                              {.chainage = start,
                               .place = to,
                               .role = is_end ? TowerSite::Role::end : TowerSite::Role::bend,
                               .angle = std::max(corners[at].angle / radians_a_degree - 1e-6, 0.0),
                               .cost = m_surveyor.site_cost(to, is_end ? m_joined : -1)},
                              m_detail, open);
            m_fresh.push_back({to});
        }
    }

    /// The side of a tower that faces one way, as far as the stretch shows it.
    TowerSide side_of(std::span<const SpottedTower> towers, std::size_t at, bool is_ahead) const {
        const auto next = [&](std::size_t from) -> std::optional<std::size_t> {
            const std::size_t later = is_ahead ? from + 1 : from;
            return later == 0 || later == towers.size() || towers[later].follows_gap
                       ? std::nullopt
                       : std::optional(is_ahead ? later : later - 1);
        };
        const auto site = [&](std::size_t tower) -> const TowerSite& {
            return m_survey.sites[towers[tower].site];
        };
        const auto level = [&](std::size_t tower) {
            return site(tower).ground + m_line.towers[towers[tower].type].height;
        };
        TowerSide side;
        if (std::optional<std::size_t> other = next(at)) {
            side.span = std::abs(site(*other).chainage - site(at).chainage);
            if (m_line.cold_catenary > 0) {
                side.fall = -Wire({side.span, m_line.cold_catenary}, level(*other) - level(at))
                                 .first_slope();
            }
            while (other) {
                side.section = std::abs(site(*other).chainage - site(at).chainage);
                other =
                    m_line.towers[towers[*other].type].is_anchor() ? std::nullopt : next(*other);
            }
        }
        return side;
    }

    void solve(const Course& course, const Stretch& stretch, double price_of_breach) {
        m_stretch = stretch;
        survey(course);
        SpottingRequest request{.is_exact = false, .gap_price = price_of_breach};
        if (const std::span<const Corner> old = old_corners(stretch); !old.empty()) {
            request.beyond = {{{old.front().height, old.front().sides[0]},
                               {old.back().height, old.back().sides[1]}}};
            m_fresh.front().leg = old.front().leg;
        }
        const std::vector<SpottedTower> towers = m_spotter.spot(m_survey, request).towers;
        m_fresh.front().height = request.beyond[0].height;
        m_fresh.back().height = request.beyond[1].height;
        std::size_t corner = 0; // the first that is not before the tower
        double covered = 0;
        // A gap is shared among its legs, so that each can be mended alone.
        const auto add_gap = [&](double to) {
            for (std::size_t at = 1; at < m_fresh.size(); ++at) {
                const double metres =
                    std::min(to, m_survey.sites[m_corner_sites[at]].chainage) -
                    std::max(covered, m_survey.sites[m_corner_sites[at - 1]].chainage);
                m_fresh[at].leg.breach += metres > 0 ? metres + gap_surcharge : 0;
            }
        };
        for (std::size_t at = 0; at < towers.size(); ++at) {
            const TowerSite& site = m_survey.sites[towers[at].site];
            while (m_corner_sites[corner] < towers[at].site) {
                ++corner;
            }
            if (towers[at].follows_gap) {
                add_gap(site.chainage);
            }
            covered = site.chainage;
            Corner& own = m_fresh[corner];
            const double cost = m_line.towers[towers[at].type].cost + site.cost;
            if (site.role == TowerSite::Role::straight) {
                own.leg.cost += cost;
            } else {
                own.cost = cost;
                own.height = m_line.height_of[towers[at].type];
                own.sides = {side_of(towers, at, false), side_of(towers, at, true)};
            }
        }
        add_gap(m_survey.sites.back().chainage);
        m_fresh.front().sides[0] = request.beyond[0].side;
        m_fresh.back().sides[1] = request.beyond[1].side;
    }

    const Surveyor& m_surveyor;
    const OverheadLine& m_line;
    Spotter m_spotter;
    double m_step;
    double m_joined;
    SurveyDetail m_detail;

    std::vector<Corner> m_corners;
    Score m_score;
    double m_work = 0;

    // The last proposal.
    Stretch m_stretch;
    LineSurvey m_survey;
    std::vector<std::size_t> m_corner_sites;
    std::vector<Corner> m_fresh;
};

} // namespace

std::unique_ptr<Estimate> tower_estimate(const Surveyor& surveyor, double step, double joined,
                                         Estimate::Grain grain) {
    return std::make_unique<TowerEstimate>(surveyor, step, joined, grain);
}

} // namespace corridor
