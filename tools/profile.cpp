#include "base/parse.hpp"
#include "shared/outputs.hpp"
#include "shared/profile_arguments.hpp"

#include <corridor/report.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor::tools {
namespace {

class ProfileTool : public Tool {
  public:
    CommandLine declare() override { return m_given.declare(); }

    void check_ranges() const override {
        own_options(m_given.options.design).design.check();
        sheet_scales.check("sheet-scale", m_given.sheet_scale);
    }

    void run(const Invocation& invocation) override {
        const CommandLine& line = invocation.line;
        const plan::Control& control = invocation.control;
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
        outputs.routes(m_given.bends);
        outputs.part("terrain", m_given.terrain);
        Output* sheets = outputs.extra(m_given.sheets);
        const plan::Result result = plan::profiles(plan::Site(m_given.files, control),
                                                   m_given.routes, m_given.options, control);
        if (sheets != nullptr) {
            sheets->write(plan::sheets_pdf(result, m_given.sheet_scale, control));
        }
        outputs.commit(result);
        if (result.failures().empty()) {
            print_routes(result, invocation.context);
            return;
        }
        const std::vector<Route>& routes = result.contents().set->routes;
        std::vector<std::int64_t> ids(routes.size());
        std::ranges::transform(routes, ids.begin(), &Route::id);
        throw NoRouteError(fmt::format(
            "{} of {} routes cannot be built. The rest ({}) are written, and numbered from 1.",
            result.failures().size(), result.failures().size() + routes.size(),
            fmt::join(ids, ", ")));
    }

  private:
    ProfileArguments m_given;
};

} // namespace

std::unique_ptr<Tool> profile_tool() { return std::make_unique<ProfileTool>(); }

} // namespace corridor::tools
