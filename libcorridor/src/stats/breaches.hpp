#pragma once

#include "route/chainage.hpp"
#include "stats/assessment.hpp"

#include <fmt/format.h>

#include <map>

namespace corridor {

/// The worst breach of each limit of a facility, along one route.
class Breaches {
  public:
    explicit Breaches(Assessment& assessment) : m_assessment(assessment) {}

    /// Of the facility's table.
    double figure(const char* name, double otherwise) const {
        return m_assessment.design.facility.value().find(name).value_or(otherwise);
    }

    /// There is no breach unless `excess` is above zero. `what` is a format for `values`.
    template <typename... Values>
    void note(const std::string& limit, double excess, double chainage, const char* what,
              const Values&... values) {
        if (excess > 0 && excess > m_worst[limit].excess) {
            m_worst[limit] = {excess, chainage, fmt::format(fmt::runtime(what), values...)};
        }
    }
    /// The limit is one of the table's figures.
    template <typename... Values>
    void note_figure(const char* name, double excess, double chainage, const char* what,
                     const Values&... values) {
        if (excess > 0) {
            note(fmt::format("{} {:g}", name, figure(name, 0)), excess, chainage, what, values...);
        }
    }

    /// Adds them to the assessment.
    void report(const Chainage& chainage, const Grid& grid) const {
        for (const auto& [limit, worst] : m_worst) {
            add_breach(m_assessment, grid, worst.what, chainage.at(worst.chainage), limit);
        }
    }

  private:
    struct Breach {
        double excess = 0;
        double chainage = 0;
        std::string what;
    };

    Assessment& m_assessment;
    std::map<std::string, Breach> m_worst; // by limit
};

} // namespace corridor
