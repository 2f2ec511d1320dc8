#pragma once

#include "base/context.hpp"

#include <functional>
#include <set>
#include <string_view>

// A spreadsheet's rows, before any is known to be the header.

namespace corridor {

/// Excel's own limit.
inline constexpr std::size_t most_cells_in_a_row = 16384;

struct Record {
    std::size_t number = 0; ///< from 1, as a spreadsheet shows it
    std::vector<std::string> cells;
    bool unclosed = false; ///< its last cell opens a quote that never ends
};

/// Merged cells in one column, which show the value of the top one.
struct Merge {
    std::size_t column = 0;
    std::size_t top = 0;
    std::size_t bottom = 0;
};

/// One way to read a file: text split at one delimiter, or one sheet of a workbook.
struct Sheet {
    std::string name; ///< empty for text
    char delimiter = 0;
    /// Gives each row to `visit`, from the top, until that returns false.
    std::function<void(const std::function<bool(Record&&)>& visit)> scan;
    std::vector<Merge> merges{};
    /// The row and column of each formula that was saved without its result.
    std::set<std::pair<std::size_t, std::size_t>> uncomputed{};
};

/// `text` split at each delimiter in common use. It must outlive the result.
std::vector<Sheet> text_sheets(std::string_view text);

/// Gives the cells below the top of a merge its value. It must see the rows in order.
class MergeFiller {
  public:
    explicit MergeFiller(std::vector<Merge> merges);

    void fill(Record& record);

  private:
    std::vector<Merge> m_waiting; // the topmost last
    std::vector<std::pair<Merge, std::string>> m_open;
};

} // namespace corridor
