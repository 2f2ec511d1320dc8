#pragma once

#include "plan/alternatives.hpp"
#include "plan/assessment.hpp"
#include "plan/corridor.hpp"
#include "plan/cost_surface.hpp"
#include "plan/routes.hpp"

#include <corridor/plan/options.hpp>

// The public options, as the calls of `plan` take them. None of these opens a file, so a design
// lacks its tables until `read_tables`.

namespace corridor {

GivenDesign own_options(const plan::Design& design);
Pricing own_options(const plan::Pricing& pricing);
RouteSettings own_options(const plan::Search& search);
RouteOptions own_options(const plan::RouteOptions& options);
AnnealOptions own_options(const plan::AnnealOptions& options);
CorridorOptions own_options(const plan::CorridorOptions& options);
AssessOptions own_options(const plan::AssessOptions& options);
Recipe own_options(const plan::CostSurfaceOptions& options);
GridRequest grid_request_of(const plan::CostSurfaceOptions& options);

/// Gives `design` the grade table and the facility that `given` names.
void read_tables(const plan::Design& given, Design& design, const Context& context);

/// parse(text), or an empty value for an empty text. A UsageError then names the option.
template <typename Parse>
auto parsed_member(const char* option, const std::string& text, Parse parse) {
    try {
        return text.empty() ? decltype(parse(text))() : parse(text);
    } catch (const UsageError& error) {
        throw UsageError(std::string("--") + option + ": " + error.what() + '.');
    }
}

} // namespace corridor
