#include "route/grade_table.hpp"

#include "base/parse.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace corridor {

void GradeTable::append(const Row& row) {
    if (std::abs(row.grade) > 1e9 || std::min(row.factor, row.add) < 0 ||
        std::max(row.factor, row.add) > 1e30) {
        throw UsageError("a factor and a sum must be from 0 to 1e30, and a grade within 1e9 of 0. "
                         "Use other units");
    }
    if (!m_rows.empty() && row.grade < m_rows.back().grade) {
        throw UsageError(
            fmt::format("the grade {:g} comes after {:g}. Sort the rows from downhill to uphill",
                        row.grade, m_rows.back().grade));
    }
    if (m_rows.size() > 1 && row.grade == m_rows[m_rows.size() - 2].grade) {
        throw UsageError(
            fmt::format("the grade {:g} comes a third time. A jump has two rows", row.grade));
    }
    m_rows.push_back(row);
}

std::optional<GradeTable::Row> GradeTable::at(double grade) const {
    // Interpolating level ground leaves a trace of rounding, which must decide nothing.
    constexpr double slack = 1e-8;
    if (!(grade >= m_rows.front().grade - slack && grade <= m_rows.back().grade + slack)) {
        return std::nullopt;
    }
    const auto above =
        std::upper_bound(m_rows.begin() + 1, m_rows.end(), grade + slack,
                         [](double value, const Row& row) { return value < row.grade; });
    const Row& below = above[-1];
    if (above == m_rows.end() || grade <= below.grade) {
        return below;
    }
    const double share = (grade - below.grade) / (above->grade - below.grade);
    return Row{grade, below.factor + share * (above->factor - below.factor),
               below.add + share * (above->add - below.add)};
}

GradeTable GradeTable::with_sums_times(double weight) const {
    GradeTable other = *this;
    for (Row& row : other.m_rows) {
        row.add *= weight;
    }
    return other;
}

std::string text_of(const GradeTable& table) {
    std::string text;
    for (const auto& [grade, factor, add] : table.rows()) {
        text += fmt::format("{}{}:{}:{}", text.empty() ? "" : ",", grade, factor, add);
    }
    return text;
}

GradeTable parse_grade_table(std::string_view text) {
    const auto take = [&](char end) {
        const std::string_view word = text.substr(0, text.find(end));
        text.remove_prefix(std::min(word.size() + 1, text.size()));
        return parse_number(word);
    };
    GradeTable table;
    do {
        table.append({take(':'), take(':'), take(',')});
    } while (!text.empty());
    return table;
}

} // namespace corridor
