#pragma once

#include "facility/pipeline/reach.hpp"

namespace corridor {

/// A length of pipe, at whose start there may be a site for a pump or a reducer.
struct PumpingStep {
    HeadProfile head;
    bool has_site = true;
};

struct PumpingRequest {
    double first_height = 0; ///< of the ground, at the inlet
    double last_height = 0;
    /// A limit that must be passed is passed at this price for a metre of head. So is one that
    /// need not be, by up to `leeway` metres in all.
    double price_of_overload = 0;
    double leeway = 0;
    std::size_t most_options = 500; ///< that are carried along; with more, the dearest are dropped
    bool wants_stations = true;
};

struct Pumping {
    struct Station {
        std::size_t step = 0;
        bool is_pump = true;
        double head = 0;
    };
    /// Where no choice of stations keeps a limit, for the first time.
    struct Failure {
        enum class Cause { slack, over_in_flow, over_at_rest, outlet };

        std::size_t step = 0;
        Cause cause = Cause::slack;
    };

    double cost = 0; ///< without the overload
    double overload = 0;
    int count = 0;
    std::vector<Station> stations{};
    std::optional<Failure> failure{};
    bool is_exact = true; ///< no option was dropped
};

/// Places the cheapest pumps and reducers. For one thread.
///
/// Call the head at a place plus all that was lost before it the energy. That is constant from one
/// station to the next. An option is a choice of the stations so far, with the range that the last
/// one's energy may still have and what each level of it costs. The sweep carries along those that
/// no other is as good as, whatever follows.
class PumpPlacer {
  public:
    explicit PumpPlacer(const Hydraulics& liquid) : m_liquid(liquid) {}

    Pumping place(std::span<const PumpingStep> steps, const PumpingRequest& request);

  private:
    static constexpr std::size_t no_trail = std::numeric_limits<std::size_t>::max();

    struct Option {
        double cost = 0; // at any energy up to `free`; more must be pumped
        Interval energy{};
        double free = 0;
        double summit = -infinity; // the highest ground since the station
        double held_from = 0; // the loss up to a reducer or the inlet, whose head stays at rest
        double overload = 0;
        int count = 0;
        std::size_t trail = no_trail;
        bool is_new = false; // its station has no trail yet
        double free_before = 0;
    };
    /// A station, and what is needed to find its head.
    struct Trail {
        std::size_t before = no_trail;
        std::size_t step = 0;
        bool is_pump = true;
        double free_before = 0;
    };

    void branch();
    /// Returns the limit that it passes, if any.
    std::optional<Pumping::Failure::Cause> narrow(Option& option, const HeadProfile& head,
                                                  double loss, double least) const;
    bool is_as_good(const Option& one, const Option& other, double highest_need) const;
    void sift(double highest_need, std::size_t step, Pumping& result);
    std::vector<Pumping::Station> stations_of(const Option& option) const;

    const Hydraulics& m_liquid;
    PumpingRequest m_request;
    std::vector<Option> m_options;
    std::vector<Option> m_rivals;
    std::vector<Trail> m_trails;
    std::vector<double> m_needs; // the most energy that any step from this one on needs
};

} // namespace corridor
