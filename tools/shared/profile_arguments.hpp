#pragma once

#include "report/sheets.hpp"
#include "shared/option_groups.hpp"

namespace corridor::tools {

/// The options of corridor-profile. Every tool must know them to check a settings file, so they are
/// apart from the tool, which loads Cairo.
struct ProfileArguments {
    CommandLine declare();

    plan::Source routes;
    plan::SiteInputs files;
    plan::ProfileOptions options;
    std::string bends;
    std::string terrain;
    std::string sheets;
    double sheet_scale = usual_sheet_scale;
};

} // namespace corridor::tools
