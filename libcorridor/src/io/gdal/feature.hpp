#pragma once

#include "base/value.hpp"
#include "plane/shape.hpp"

#include <optional>
#include <string>
#include <variant>

namespace corridor {

template <typename Plain> Value value_or_null(const std::optional<Plain>& plain) {
    return plain ? Value(*plain) : Value();
}

/// The value as a finite number, if it is one or is text that spells one.
std::optional<double> as_number(const Value& value);

/// Empty for null. Numbers keep all their digits.
std::string as_text(const Value& value);

struct Feature {
    Shape shape;
    std::vector<Value> values{};
    std::int64_t id = 0; ///< as read; ignored when writing
    /// Of the vertices of its lines in turn, or else of its point. They are read in the file's own
    /// unit, and given for writing in metres.
    std::vector<double> heights{};
};

} // namespace corridor
