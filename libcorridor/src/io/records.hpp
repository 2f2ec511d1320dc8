#pragma once

#include "grid/job.hpp"

#include <functional>
#include <string_view>

// A spreadsheet's rows, before any is known to be the header.

namespace corridor {

struct Record {
    std::size_t number = 0; ///< from 1, as a spreadsheet shows it
    std::vector<std::string> cells;
    bool unclosed = false; ///< its last cell opens a quote that never ends
};

/// One way to read a file: text split at one delimiter, or one sheet of a workbook.
struct Sheet {
    std::string name; ///< empty for text
    char delimiter = 0;
    /// Gives each row to `visit`, from the top, until that returns false.
    std::function<void(const std::function<bool(Record&&)>& visit)> scan;
};

/// `text` split at each delimiter in common use. It must outlive the result.
std::vector<Sheet> text_sheets(std::string_view text);

/// The sheets of an .xlsx, .ods or .xls file.
std::vector<Sheet> workbook_sheets(const Job& job, const std::string& path);

} // namespace corridor
