#pragma once

#include <corridor/plan.hpp>

// The bytes of pictures and pages. They need Cairo, and so are a library of their own: link
// corridor::report, or add -lcorridor-report.
namespace corridor::plan {

/// A PNG map of any result. But for an assessment, it reads the result's inputs again.
std::string map_png(const Result& result, const std::string& title = "",
                    const Control& control = {});

/// Later releases may add members at the end.
struct ReportOptions {
    std::string title{};
    Source trace{};
    // What the page says of itself, among the files that it lists.
    std::string file{};
    std::string command{};
};

/// The page of corridor-stats --html, from an `assessment` with `html`.
std::string report_html(const Result& assessment, const ReportOptions& options = {},
                        const Control& control = {});

/// The PDF of corridor-profile --sheets, from routes with a facility.
std::string sheets_pdf(const Result& routes, double sheet_scale = 5000,
                       const Control& control = {});

} // namespace corridor::plan
