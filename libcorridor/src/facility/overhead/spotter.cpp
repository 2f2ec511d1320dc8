#include "facility/overhead/spotter.hpp"
#include "base/context.hpp"

#include <algorithm>
#include <bit>

namespace corridor {
namespace {

constexpr std::size_t no_tower = 255;
constexpr std::uint32_t no_link = 0;
constexpr double span_tolerance = 1e-6; // metres
constexpr double level_slack = 1e-9;    // metres
constexpr double slope_slack = 1e-12;
static_assert(most_tower_types < no_tower);

} // namespace

Spotter::Spotter(const OverheadLine& line) : m_line(line), m_wires(line.heights.size()) {
    m_usual_offers = offers_at({}, {});
}

/// The anchors come first. None is offered that another equals in every way, for no more.
std::vector<Spotter::Offer> Spotter::offers_at(const TowerSite& site,
                                               const SpottingRequest::Beyond& beyond) const {
    constexpr double share_for_place = 0.5; // of the worth of keeping a tower, if its type changes
    std::vector<Offer> all;
    for (std::size_t type = 0; type < m_line.towers.size(); ++type) {
        const TowerType& tower = m_line.towers[type];
        if ((site.role == TowerSite::Role::end ? tower.kind == TowerKind::terminal
                                               : tower.max_angle >= site.angle) &&
            (beyond.side.span == 0 || (m_line.height_of[type] == beyond.height &&
                                       tower.max_span + span_tolerance >= beyond.side.span))) {
            const double kept = !site.agreed ? 0 : site.agreed == type ? 1 : share_for_place;
            all.push_back({type, tower.cost - kept * m_request.keeping});
        }
    }
    std::ranges::stable_sort(all, {}, [this](const Offer& offer) {
        return std::pair(!m_line.towers[offer.type].is_anchor(), offer.cost);
    });
    std::vector<Offer> offers;
    std::ranges::copy_if(all, std::back_inserter(offers), [&](const Offer& offer) {
        const TowerType& tower = m_line.towers[offer.type];
        return std::ranges::none_of(offers, [&](const Offer& other) {
            return m_line.towers[other.type].height == tower.height &&
                   m_line.towers[other.type].max_span >= tower.max_span && other.cost <= offer.cost;
        });
    });
    return offers;
}

std::uint32_t Spotter::link(std::uint32_t before, std::size_t site, std::size_t type) {
    m_links.push_back({before, static_cast<std::uint32_t>(site) & 0xFFFFFFU,
                       static_cast<std::uint32_t>(type) & 0xFFU});
    return static_cast<std::uint32_t>(m_links.size() - 1);
}

/// From each height at a site, the lowest wire that clears the ground so far is carried back.
void Spotter::look_back(std::size_t site) {
    const std::vector<TowerSite>& sites = m_survey->sites;
    const TowerSite& here = sites[site];
    const std::vector<double>& heights = m_line.heights;
    std::ranges::fill(m_wires, Wire());
    m_in_reach = 0;
    std::size_t hurdle = here.hurdles_end;
    const auto clear = [&](const Reach& reach, double level) {
        for (std::size_t height = 0; height < heights.size(); ++height) {
            m_wires[height].clear(reach, level - here.ground - heights[height]);
        }
    };
    for (std::size_t at = site; at-- > 0;) {
        const TowerSite& there = sites[at];
        if (here.chainage - there.chainage > m_line.longest_span + span_tolerance) {
            break;
        }
        while (hurdle > there.hurdles_end) {
            const Hurdle& next = m_survey->hurdles[--hurdle];
            clear({here.chainage - next.chainage, m_line.hot_catenary}, next.level());
        }
        const Reach reach(here.chainage - there.chainage, m_line.hot_catenary);
        double* lowest = &m_lowest[m_in_reach++ * heights.size()];
        for (std::size_t height = 0; height < heights.size(); ++height) {
            lowest[height] =
                std::max(here.ground + heights[height] + m_wires[height].rise_at(reach),
                         there.lowest_ahead) -
                level_slack;
        }
        if (there.role != TowerSite::Role::straight) {
            break;
        }
        clear(reach, std::max(there.lowest_ahead, there.lowest_behind));
    }
}

void Spotter::add_label(const Label& label) {
    const auto beats = [](const Label& a, const Label& b) {
        return a.cost <= b.cost && a.fall >= b.fall && a.anchored >= b.anchored;
    };
    if (std::ranges::none_of(m_labels, [&](const Label& other) { return beats(other, label); })) {
        std::erase_if(m_labels, [&](const Label& other) { return beats(label, other); });
        m_labels.push_back(label);
    }
}

/// The ways to a type of tower at a site that cost less than `bound`, without its own price.
void Spotter::gather(std::size_t site, std::size_t type, double bound) {
    const TowerSite& here = m_survey->sites[site];
    const TowerType& tower = m_line.towers[type];
    const double level = here.ground + tower.height;
    const bool minds_uplift = m_line.cold_catenary > 0;
    const bool minds_section = m_line.max_section < infinity;
    const bool keeps_one =
        tower.is_anchor() || !m_request.is_exact || !(minds_uplift || minds_section);
    const double earliest = here.chainage - m_line.max_section - span_tolerance;
    // The longest spans come first, since they tend to beat the rest.
    for (std::size_t back = m_in_reach; back > 0 && level + level_slack >= here.lowest_behind;
         --back) {
        const Stand& from = stand(site - back);
        const double span = here.chainage - m_survey->sites[site - back].chainage;
        if (span < m_line.min_span - span_tolerance) {
            break;
        }
        if (from.least >= bound || span > tower.max_span + span_tolerance) {
            continue;
        }
        const double lowest = m_lowest[(back - 1) * m_line.heights.size() + m_line.height_of[type]];
        for (const Node& node : from.nodes) {
            if (node.cost >= bound) {
                break;
            }
            if (node.level < lowest || span > node.max_span + span_tolerance) {
                continue;
            }
            double rise = -infinity;
            double fall = infinity;
            if (minds_uplift) {
                const Reach reach(span, m_line.cold_catenary);
                const Wire wire(reach, level - node.level);
                rise = wire.first_slope() - slope_slack;
                fall = wire.slope_at(reach);
            }
            double latest = -infinity;
            for (std::uint32_t at = node.first; at < node.end && from.labels[at].cost < bound;
                 ++at) {
                const Label& label = from.labels[at];
                if (label.fall < rise || label.anchored < earliest || label.anchored <= latest) {
                    continue;
                }
                latest = label.anchored;
                const Label next{label.cost, fall, latest, label.link};
                if (keeps_one) {
                    m_labels.assign(1, next);
                    bound = label.cost;
                } else {
                    add_label(next);
                }
            }
        }
    }
}

void Spotter::settle(std::size_t site, const Label& gap) {
    const TowerSite& here = m_survey->sites[site];
    Stand& own = stand(site);
    own.nodes.clear();
    own.labels.clear();
    own.least = infinity;
    if (here.cost == infinity) {
        return;
    }
    look_back(site);
    const bool is_outer = site == 0 || site + 1 == m_survey->sites.size();
    const bool is_usual = !is_outer && here.role == TowerSite::Role::straight && !here.agreed;
    const std::vector<Offer> unusual =
        is_usual ? std::vector<Offer>()
                 : offers_at(here, is_outer ? m_request.beyond[site == 0 ? 0 : 1]
                                            : SpottingRequest::Beyond());
    const bool minds_section = m_line.max_section < infinity;
    for (const Offer& offer : is_usual ? m_usual_offers : unusual) {
        const TowerType& tower = m_line.towers[offer.type];
        const double price = offer.cost + here.cost;
        const double level = here.ground + tower.height;
        // Nothing is gained by paying more than for an anchor in its place.
        double bound = infinity;
        const Node* twin = nullptr;
        for (const Node& node : own.nodes) {
            if (node.level == level && node.max_span >= tower.max_span &&
                m_line.towers[node.type].is_anchor()) {
                bound = std::min(bound, node.cost - price);
                twin = node.max_span == tower.max_span ? &node : twin;
            }
        }
        m_labels.clear();
        const double anchored = minds_section ? here.chainage : 0;
        if (site == 0) {
            const TowerSide side = tower.is_anchor() ? TowerSide() : m_request.beyond[0].side;
            m_labels.push_back(
                {0, side.fall, minds_section ? anchored - side.section : 0, no_link});
        } else if (gap.cost < bound) {
            m_labels.push_back({gap.cost, infinity, anchored, gap.link});
            bound = gap.cost;
        }
        if (twin != nullptr && site > 0 && !m_request.is_exact) {
            m_labels.assign(1, twin->way); // the cheapest way there is the same
        } else {
            gather(site, offer.type, bound);
        }
        if (m_labels.empty()) {
            continue;
        }
        std::ranges::sort(m_labels, {}, [](const Label& label) {
            return std::tuple(label.cost, -label.anchored, label.fall);
        });
        const auto first = static_cast<std::uint32_t>(own.labels.size());
        for (const Label& label : m_labels) {
            own.labels.push_back({label.cost + price, tower.is_anchor() ? infinity : label.fall,
                                  tower.is_anchor() ? anchored : label.anchored,
                                  link(label.link, site, offer.type)});
        }
        own.nodes.push_back({offer.type, level, tower.max_span, own.labels[first].cost, first,
                             static_cast<std::uint32_t>(own.labels.size()), m_labels.front()});
    }
    std::ranges::sort(own.nodes, {},
                      [](const Node& node) { return std::pair(node.cost, node.first); });
    own.least = own.nodes.empty() ? infinity : own.nodes.front().cost;
}

std::optional<Spotter::Label> Spotter::best_at_last() {
    const Stand& last = stand(m_survey->sites.size() - 1);
    const TowerSide& side = m_request.beyond[1].side;
    const double earliest =
        m_survey->sites.back().chainage + side.section - m_line.max_section - span_tolerance;
    std::optional<Label> best;
    for (const Node& node : last.nodes) {
        for (std::uint32_t at = node.first; at < node.end; ++at) {
            const Label& label = last.labels[at];
            if ((!best || label.cost < best->cost) &&
                (m_line.towers[node.type].is_anchor() ||
                 (label.fall + side.fall >= -slope_slack && label.anchored >= earliest))) {
                best = label;
            }
        }
    }
    return best;
}

Spotting Spotter::spot(const LineSurvey& survey, const SpottingRequest& request) {
    m_survey = &survey;
    m_request = request;
    const std::vector<TowerSite>& sites = survey.sites;
    std::size_t widest = 1;
    for (std::size_t first = 0, last = 0; last < sites.size(); ++last) {
        while (sites[last].chainage - sites[first].chainage >
               m_line.longest_span + span_tolerance) {
            ++first;
        }
        widest = std::max(widest, last - first + 2);
    }
    m_stands.resize(std::max(std::bit_ceil(widest), m_stands.size()));
    m_lowest.resize(widest * m_line.heights.size());
    m_links.assign(1, {});

    Spotting spotting;
    const bool has_gaps = request.gap_price < infinity;
    const double opening = gap_surcharge * request.gap_price;
    Label gap{.cost = opening, .link = has_gaps ? link(no_link, 0, no_tower) : no_link};
    for (std::size_t site = 0; site < sites.size(); ++site) {
        if (site > 0 && has_gaps) {
            if (const Stand& before = stand(site - 1); before.least + opening < gap.cost) {
                const Label& best = *std::ranges::min_element(before.labels, {}, &Label::cost);
                gap = {.cost = best.cost + opening, .link = link(best.link, site, no_tower)};
            }
            gap.cost += request.gap_price * (sites[site].chainage - sites[site - 1].chainage);
        } else if (!has_gaps) {
            checkpoint();
            if (sites[site].chainage - sites[spotting.reached].chainage >
                m_line.longest_span + span_tolerance) {
                return spotting;
            }
        }
        settle(site, gap);
        spotting.reached = stand(site).nodes.empty() ? spotting.reached : site;
    }
    const std::optional<Label> best = best_at_last();
    spotting.is_whole = best || has_gaps;
    for (std::uint32_t at = best && best->cost <= gap.cost + opening ? best->link : gap.link;
         at != no_link; at = m_links[at].before) {
        if (m_links[at].type != no_tower) {
            spotting.towers.push_back({m_links[at].site, m_links[at].type});
        } else if (!spotting.towers.empty()) {
            spotting.towers.back().follows_gap = true;
        }
    }
    std::ranges::reverse(spotting.towers);
    return spotting;
}

} // namespace corridor
