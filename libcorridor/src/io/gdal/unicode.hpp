#pragma once

#include <string>

// Text that a reader would take for the same. All of it is UTF-8.

namespace corridor {

/// With each accent as a character of its own, which is Unicode's form NFD.
std::string decomposed(const std::string& text);

/// In lower case and without accents.
std::string folded(const std::string& text);

} // namespace corridor
