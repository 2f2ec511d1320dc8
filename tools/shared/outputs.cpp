#include "shared/outputs.hpp"

#include "shared/console.hpp"
#include "stats/totals.hpp"

#include <corridor/grid/error.hpp>
#include <fmt/core.h>

namespace corridor::tools {
namespace {

std::string works_text(const Route& route, bool has_total) {
    if (!route.works) {
        return "";
    }
    std::string built;
    for (const auto& [name, amount] : route.works->quantities) {
        if (amount > 0 &&
            (name == "towers" || name == "pumps" || name == "reducers" || name == "drills")) {
            built += fmt::format("{} {} {}", built.empty() && !has_total ? " for" : ",", amount,
                                 name.substr(0, name.size() - (amount > 1 ? 0 : 1)));
        }
    }
    return has_total ? built
                     : fmt::format(", facility {:.0f}{}", route.works->price.total(), built);
}

/// People get one total. Scripts may look for the two fields.
std::string price_text(const Route& route) {
    if (route.price.cost == infinity) {
        return "";
    }
    return speaks_to_terminal()
               ? "total " + amount_text(route.minimised(), ",")
               : fmt::format("cost {:.12g}{}", route.price.cost,
                             route.objective ? fmt::format(", objective {:.12g}", *route.objective)
                                             : "");
}

std::string revision_text(const Route& route) {
    if (!route.revision) {
        return "";
    }
    const Revision& revision = *route.revision;
    const auto rise = revision.previous_objective
                          ? extra_of(route.minimised(), *revision.previous_objective)
                          : std::nullopt;
    return fmt::format("; {:.0f} m changed, {} bend{}{} moved{}", revision.changed,
                       revision.bends_moved.value_or(0), revision.bends_moved == 1 ? "" : "s",
                       revision.towers_moved
                           ? fmt::format(" and {} tower{}", *revision.towers_moved,
                                         revision.towers_moved == 1 ? "" : "s")
                           : "",
                       rise ? fmt::format(", {} on the old line", extra_text(*rise)) : "");
}

} // namespace

Output* Outputs::primary(std::optional<DataKind> kind, const std::string& fallback) {
    OutputRequest request = m_invocation.output;
    if (request.path.empty() && m_invocation.take) {
        return nullptr;
    }
    if (request.path.empty()) {
        request.path = fallback;
    }
    if (request.path.empty()) {
        throw UsageError("there is no output. Give -o FILE, or -o - for standard output.");
    }
    Output* output =
        m_outputs.emplace_back(std::make_unique<Output>(m_invocation.context, request)).get();
    if (kind) {
        choose_driver(*output, *kind);
    }
    return m_parts.emplace_back("", output).second;
}

Output* Outputs::part(const std::string& name, const std::string& path,
                      std::optional<DataKind> kind) {
    Output* output = extra(path);
    if (output != nullptr) {
        m_parts.emplace_back(name, output);
        if (kind) {
            choose_driver(*output, *kind);
        }
    }
    return output;
}

Output* Outputs::extra(const std::string& path) {
    if (path.empty() || (path == no_file && m_invocation.take)) {
        return nullptr;
    }
    const OutputRequest request{.path = path,
                                .overwrite = m_invocation.output.overwrite,
                                .command = m_invocation.output.command};
    return m_outputs.emplace_back(std::make_unique<Output>(m_invocation.context, request)).get();
}

void Outputs::routes(const std::string& bends) {
    primary(DataKind::vector);
    part("bends", bends, DataKind::vector);
}

void Outputs::commit(const plan::Result& result) {
    for (const auto& [name, output] : m_parts) {
        result.contents().stage(name, *output);
    }
    result.contents().protect_inputs(m_invocation.context);
    std::vector<Output*> outputs;
    for (const auto& output : m_outputs) {
        outputs.push_back(output.get());
    }
    Output::commit(outputs);
    m_outputs.clear();
    if (m_invocation.take) {
        m_invocation.take(result, m_invocation.output.command);
    }
}

void print_routes(const plan::Result& result, const Context& context) {
    const std::vector<Route>& routes = result.contents().set->routes;
    constexpr std::size_t most_listed = 10;
    if (routes.size() > most_listed) {
        Interval prices;
        for (const Route& route : routes) {
            prices.include(speaks_to_terminal() ? route.minimised() : route.price.cost);
        }
        context.inform(prices.high == infinity
                           ? fmt::format("{} routes", routes.size())
                           : fmt::format("{} routes, costing from {:.12g} to {:.12g}",
                                         routes.size(), prices.low, prices.high));
        return;
    }
    for (std::size_t index = 0; index < routes.size(); ++index) {
        const Route& route = routes[index];
        const bool differs = route.extra && index > 0 && route.pair_id == routes.front().pair_id;
        context.inform(
            fmt::format(
                "route {}{}: {}{}length {:.0f} m{}", index + 1,
                route.pair_id && route.from_id && route.to_id
                    ? fmt::format(", {} to {}", text_of(*route.from_id), text_of(*route.to_id))
                    : "",
                price_text(route),
                differs || route.extra > 0.0  ? fmt::format(" ({}), ", extra_text(*route.extra))
                : route.price.cost < infinity ? ", "
                                              : "",
                route.price.length,
                route.crossings ? fmt::format(", {} crossing{}", *route.crossings,
                                              route.crossings == 1 ? "" : "s")
                                : "") +
            works_text(route, speaks_to_terminal() && route.price.cost < infinity) +
            revision_text(route));
    }
}

} // namespace corridor::tools
