#pragma once

#include <cstdint>
#include <string>
#include <variant>

namespace corridor {

/// A field's value; the first alternative is null.
using Value = std::variant<std::monostate, std::int64_t, double, std::string>;

} // namespace corridor
