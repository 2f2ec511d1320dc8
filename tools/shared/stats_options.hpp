#pragma once

#include "api/tool_calls.hpp"
#include "shared/option_groups.hpp"

namespace corridor::tools {

/// The options of corridor-stats. Every tool must know them to check a settings file, so they are
/// apart from the tool, which loads Cairo.
struct StatsOptions {
    CommandLine declare();
    /// Throws UsageError unless they combine.
    void check(const CommandLine& line) const;

    plan::SiteInputs files;
    std::vector<plan::Source> routes;
    plan::AssessOptions assessment;
    Showing showing;
    plan::Source trace;
    std::string title;
    std::string html;
    std::string map;
    std::string crossings;
    std::string affected;
    std::string bends;
    std::string profile;
    std::string likelihood;

  private:
    void declare_figures(CommandLine& line);
    void declare_risks(CommandLine& line);
    void declare_files(CommandLine& line);
};

} // namespace corridor::tools
