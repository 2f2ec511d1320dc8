#pragma once

#include "facility/overhead/catenary.hpp"
#include "facility/overhead/survey.hpp"

namespace corridor {

/// One side of a tower.
struct TowerSide {
    double span = 0;        ///< zero if no wire is there
    double fall = infinity; ///< the slope at which the cold wire leaves it downward
    double section = 0;     ///< metres to the next anchor
};

struct SpottedTower {
    std::size_t site = 0;
    std::size_t type = 0;
    bool follows_gap = false; ///< no wire reaches it from the one before
};

struct Spotting {
    std::vector<SpottedTower> towers{};
    std::size_t reached = 0; ///< the last site that any wire gets to
    bool is_whole = false;
};

struct SpottingRequest {
    /// What lies beyond a first or a last site that is no end of the line, and stays as it is.
    struct Beyond {
        std::size_t height = 0; ///< of the tower at that site, if `side` has a span
        TowerSide side{};
    };

    bool is_exact = true; ///< otherwise only the cheapest way to each tower is followed up
    /// For a metre that no wire covers. With one, a spotting is always whole.
    double gap_price = infinity;
    double keeping = 0; ///< what it is worth to keep an agreed tower
    std::array<Beyond, 2> beyond{};
};

/// A gap is charged for so many metres more than it has.
inline constexpr double gap_surcharge = 100;

/// Finds the cheapest towers among the sites of a survey, by dynamic programming. It refers to the
/// line, and is for one thread.
class Spotter {
  public:
    explicit Spotter(const OverheadLine& line);

    Spotting spot(const LineSurvey& survey, const SpottingRequest& request);

  private:
    /// A way to a tower. One is better than another only if it is so in all three figures.
    struct Label {
        double cost = 0;
        double fall = infinity; // of the cold wire behind; that ahead may rise by no more
        double anchored = 0;    // the chainage of the last anchor
        std::uint32_t link = 0; // that of the tower before it, until it has its own
    };
    struct Link {
        std::uint32_t before;
        std::uint32_t site : 24;
        std::uint32_t type : 8; // or `no_tower`
    };
    struct Offer {
        std::size_t type = 0;
        double cost = 0;
    };
    /// A type of tower at a site, with its labels, cheapest first.
    struct Node {
        std::size_t type = 0;
        double level = 0;
        double max_span = 0;
        double cost = 0;
        std::uint32_t first = 0;
        std::uint32_t end = 0;
        Label way{}; // the first, before the tower itself is counted
    };
    struct Stand {
        std::vector<Node> nodes; // cheapest first
        std::vector<Label> labels;
        double least = infinity;
    };

    std::vector<Offer> offers_at(const TowerSite& site,
                                 const SpottingRequest::Beyond& beyond) const;
    Stand& stand(std::size_t site) { return m_stands[site & (m_stands.size() - 1)]; }
    std::uint32_t link(std::uint32_t before, std::size_t site, std::size_t type);
    void look_back(std::size_t site);
    void gather(std::size_t site, std::size_t type, double bound);
    void add_label(const Label& label);
    void settle(std::size_t site, const Label& gap);
    std::optional<Label> best_at_last();

    const OverheadLine& m_line;
    std::vector<Offer> m_usual_offers;

    const LineSurvey* m_survey = nullptr;
    SpottingRequest m_request;
    std::vector<Stand> m_stands; // of the last sites, in a ring
    std::vector<Link> m_links;
    std::vector<Label> m_labels;
    std::vector<Wire> m_wires;    // for each height
    std::vector<double> m_lowest; // for each site in reach and each height, of a tower there
    std::size_t m_in_reach = 0;
};

} // namespace corridor
