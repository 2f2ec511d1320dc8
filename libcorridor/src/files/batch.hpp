#pragma once

#include "search/model/objective.hpp"

#include <string>

namespace corridor {

/// What tells one batch of shards from another: the meaning of its options, and the content of its
/// inputs. Digests are the same on every machine of a cluster.
class Batch {
  public:
    /// Reads all the ground in the corridor. `as_typed` is what release 0.1.0 matched shards by.
    Batch(const Objective& objective, std::string as_typed, const Context& context);

    template <typename... Numbers> void add_options(Numbers... numbers) {
        (add(m_options, static_cast<double>(numbers)), ...);
    }
    void add_option(const std::string& text) { m_options += text + ' '; }

    void add_input(const std::string& text) { m_inputs += text + ' '; }
    void add_input(const Region& cells);
    void add_input(const Path& path);

    std::string options() const;
    std::string inputs() const;
    std::string as_typed() const;

  private:
    static void add(std::string& text, double number);

    std::string m_options;
    std::string m_inputs;
    std::string m_as_typed;
};

} // namespace corridor
