#pragma once

#include "route/route.hpp"
#include "search/model/objective.hpp"

#include <string>

namespace corridor {

/// One of `count` equal shares of a batch, numbered from 1.
struct Shard {
    std::size_t number = 1;
    std::size_t count = 1;

    bool takes(std::size_t item) const { return item % count == number - 1; }
};

/// What tells one batch of shards from another: the meaning of its options, and the content of its
/// inputs. Digests are the same on every machine of a cluster.
class Batch {
  public:
    /// Reads all the ground in the corridor. `places` describes the ends.
    Batch(const Objective& objective, std::string places, const Context& context);

    template <typename... Numbers> void add_options(Numbers... numbers) {
        (add(m_options, static_cast<double>(numbers)), ...);
    }
    void add_option(const std::string& text) { m_options += text + ' '; }

    void add_input(const std::string& text) { m_inputs += text + ' '; }
    void add_input(const Region& cells);
    void add_input(const Path& path);
    void add_input(const Line& points);

    std::string options() const;
    std::string inputs() const;
    /// What release 0.1.0 matched shards by, given the text of their options.
    std::string as_typed(const std::string& options) const;

  private:
    static void add(std::string& text, double number);

    std::string m_options;
    std::string m_inputs;
    std::string m_places;
};

/// Has a job do one share of its work, or else join the shares that were done elsewhere.
struct Sharding {
    std::optional<Shard> shard{};
    /// Gives the routes of all the shards of a batch.
    std::function<std::vector<Route>(const Batch&)> merge{};

    bool is_used() const { return shard || merge; }
};

} // namespace corridor
