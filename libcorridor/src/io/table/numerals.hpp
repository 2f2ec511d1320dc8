#pragma once

#include <optional>
#include <string>
#include <string_view>

// Numbers as spreadsheets in any locale write them: 1234.5, 1234,5, 1.234,5 and 1 234.5.

namespace corridor {

/// Which marks may be taken for decimal ones where a number alone does not tell, as in 1,500.
struct DecimalMarks {
    bool point = true;
    bool comma = false;
    bool comma_groups = false; ///< then 1,500 is 1500
};

/// '.' or ',' if `text` starts with a number whose decimal mark can only be that; otherwise 0.
char evident_decimal_mark(std::string_view text);

/// `text` with its leading number given a decimal point and no grouping. Anything else is left
/// for the caller to refuse. Throws UsageError if the number has two readings.
std::string plain_numeral(std::string_view text, DecimalMarks marks);

/// Whether `text` is a number such as 1.23457E+11.
bool has_signed_exponent(std::string_view text);

/// The digits of a whole number that a workbook stores as 5.000000001E9 or 12.0, if none is lost.
std::optional<std::string> whole_digits(std::string_view text);

} // namespace corridor
