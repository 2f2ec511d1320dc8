#include "files/route_file.hpp"
#include "files/terrain_file.hpp"
#include "plan/profiles.hpp"
#include "shared/option_groups.hpp"
#include "shared/outputs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor::tools {
namespace {

class ProfileTool : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line(
            "corridor-profile", "ROUTES --dem DEM --facility FILE -o OUT [OPTION]...",
            "Designs the cheapest profile, towers or pumps of each line, with their quantities.");
        line.operand("ROUTES", m_routes);
        declare_facility(line, m_options.given.design, m_files);
        declare_dem(line, m_files.dem, m_files.dem_unit, "The heights of the ground.");
        line.flag("keep-levels", m_options.keeps_levels,
                  "Price each line at its own heights, or with its own towers, pumps and drills.");
        declare_row_width(line, m_options.given.design);
        declare_crossing_lines(line, m_files);
        declare_costs(line, m_files, m_options.pricing);
        line.text("cost", m_files.costs, "FILE",
                  "Add what each line pays to this raster, and write its objective.");
        declare_bend_cost(line, m_options.given.design);
        line.section("More outputs");
        declare_bends(line, m_bends);
        line.text("terrain", m_terrain, "FILE",
                  "Write the ground along each line, as a PLS-CADD XYZ file.");
        return line;
    }

    void check_ranges() const override { m_options.given.design.check(); }

    void run(const Invocation& invocation) override {
        const CommandLine& line = invocation.line;
        const Context& context = invocation.context;
        line.require("dem");
        line.only_with({"band", "corridor", "corners", "step-cost", "bend-cost"}, "cost");
        line.only_with({"nodata"}, line.has_any({"cost", "footprint"}), "--cost or --footprint");
        line.exclude("keep-levels", {"from-level", "to-level"});
        Outputs outputs(invocation);
        const RouteOutput output(outputs, m_bends);
        Output* terrain = outputs.extra(m_terrain);
        const Site site = m_files.open_with(m_options.given.design, context);
        RouteSet set = read_route_set(context, m_routes, site.grid());
        if (!set.design.facility) {
            line.require("facility");
        }
        m_options.given = given_design(line, m_options.given.design);
        m_options.has_costs = line.has("cost");

        const Profiles profiles = plan_profiles(site, std::move(set), m_options, context);
        const std::vector<Route>& routes = profiles.set.routes;
        if (routes.empty()) {
            throw NoRouteError(fmt::format("{}", fmt::join(profiles.failures, " ")));
        }
        output.write(profiles.set);
        if (terrain != nullptr) {
            write_terrain(*terrain, profiles.set, building_ground_of(site).value());
        }
        outputs.commit();
        if (profiles.failures.empty()) {
            print_routes(routes, context);
            return;
        }
        for (const std::string& failure : profiles.failures) {
            context.warn(failure);
        }
        std::vector<std::int64_t> ids(routes.size());
        std::ranges::transform(routes, ids.begin(), &Route::id);
        throw NoRouteError(fmt::format(
            "{} of {} routes cannot be built. The rest ({}) are written, and numbered from 1.",
            profiles.failures.size(), profiles.failures.size() + routes.size(),
            fmt::join(ids, ", ")));
    }

  private:
    std::string m_routes;
    InputFiles m_files;
    ProfileOptions m_options;
    std::string m_bends;
    std::string m_terrain;
};

} // namespace

std::unique_ptr<Tool> profile_tool() { return std::make_unique<ProfileTool>(); }

} // namespace corridor::tools
