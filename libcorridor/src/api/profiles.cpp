#include "plan/profiles.hpp"

#include "api/options.hpp"
#include "api/result.hpp"
#include "files/route_file.hpp"
#include "files/terrain_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor::plan {

Result profiles(const Site& site, const Source& routes, const ProfileOptions& options,
                const Control& control) {
    return result_of(&site, control, [&](Findings& findings, const Context& context) {
        const auto& open = site.contents().site;
        corridor::ProfileOptions own{own_options(options.pricing), own_options(options.design),
                                     options.keep_levels, !site.contents().inputs.cost.empty()};
        read_tables(options.design, own.given.design, context);
        RouteSet set = read_route_set(context, required_path(routes, "routes"), open.grid());
        if (!open.heights || (!set.design.facility && !own.given.design.facility)) {
            throw UsageError(open.heights ? "--facility is required." : "--dem is required.");
        }
        Profiles found = plan_profiles(open, std::move(set), own, context);
        if (found.set.routes.empty()) {
            throw NoRouteError(fmt::format("{}", fmt::join(found.failures, " ")));
        }
        findings.site = [site](const Context&) { return site; };
        findings.add_routes(std::move(found.set));
        findings.files.emplace_back("terrain", [site, built = findings.set](Output& output) {
            write_terrain(output, *built, building_ground_of(site.contents().site).value());
        });
        findings.add_failures(std::move(found.failures));
    });
}

} // namespace corridor::plan
