#include "base/parse.hpp"
#include "files/route_file.hpp"
#include "files/terrain_file.hpp"
#include "shared/outputs.hpp"
#include "shared/profile_arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor::tools {
namespace {

class ProfileTool : public Tool {
  public:
    CommandLine declare() override { return m_given.declare(); }

    void check_ranges() const override {
        m_given.options.given.design.check();
        sheet_scales.check("sheet-scale", m_given.sheet_scale);
    }

    void run(const Invocation& invocation) override {
        const CommandLine& line = invocation.line;
        const Context& context = invocation.context;
        line.require("dem");
        line.only_with({"band", "corridor", "corners", "step-cost", "bend-cost"}, "cost");
        line.only_with({"nodata"}, line.has_any({"cost", "footprint"}), "--cost or --footprint");
        line.exclude("keep-levels", {"from-level", "to-level"});
        line.only_with({"sheet-scale"}, "sheets");
        if (!m_given.sheets.empty() && m_given.sheets != "-" &&
            !lowercase(m_given.sheets).ends_with(".pdf")) {
            throw UsageError("--sheets writes a PDF file. End its name in .pdf.");
        }
        Outputs outputs(invocation);
        const RouteOutput output(outputs, m_given.bends);
        Output* terrain = outputs.extra(m_given.terrain);
        Output* sheets = outputs.extra(m_given.sheets);
        const Site site = m_given.files.open_with(m_given.options.given.design, context);
        RouteSet set = read_route_set(context, m_given.routes, site.grid());
        if (!set.design.facility) {
            line.require("facility");
        }
        m_given.options.given = given_design(line, m_given.options.given.design);
        m_given.options.has_costs = line.has("cost");

        const Profiles profiles = plan_profiles(site, std::move(set), m_given.options, context);
        const std::vector<Route>& routes = profiles.set.routes;
        if (routes.empty()) {
            throw NoRouteError(fmt::format("{}", fmt::join(profiles.failures, " ")));
        }
        output.write(profiles.set);
        if (terrain != nullptr) {
            write_terrain(*terrain, profiles.set, building_ground_of(site).value());
        }
        if (sheets != nullptr) {
            sheets->write(
                sheets_pdf(profiles.set, building_ground_of(site).value(), m_given.sheet_scale));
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
    ProfileArguments m_given;
};

} // namespace

std::unique_ptr<Tool> profile_tool() { return std::make_unique<ProfileTool>(); }

} // namespace corridor::tools
