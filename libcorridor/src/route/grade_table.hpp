#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace corridor {

/// What a metre costs by its grade, in per cent and positive uphill: the ground's cost times a
/// factor, plus a sum.
class GradeTable {
  public:
    struct Row {
        double grade = 0;
        double factor = 1;
        double add = 0;

        friend bool operator==(const Row&, const Row&) = default;
    };

    /// Throws UsageError unless `row` may follow those that it has.
    void append(const Row& row);

    const std::vector<Row>& rows() const { return m_rows; }

    /// Interpolated; at a jump, the later row. Nothing for a grade beyond the table, or not a
    /// number.
    std::optional<Row> at(double grade) const;
    /// As `at`, but the first or the last row for a grade beyond them.
    Row nearest(double grade) const {
        return at(std::clamp(grade, m_rows.front().grade, m_rows.back().grade)).value();
    }

    /// A copy with every sum multiplied.
    GradeTable with_sums_times(double weight) const;

    friend bool operator==(const GradeTable&, const GradeTable&) = default;

  private:
    std::vector<Row> m_rows;
};

/// "-10:1:0,10:2:0.5", as a routes file records it.
std::string text_of(const GradeTable& table);
/// Throws UsageError.
GradeTable parse_grade_table(std::string_view text);

} // namespace corridor
