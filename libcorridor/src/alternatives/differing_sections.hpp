#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace corridor {

/// What is left of two routes without their common head and tail. Both sections start and end on
/// elements that the two share, or at their ends.
template <typename Element>
std::array<std::span<const Element>, 2> differing_sections(const std::vector<Element>& a,
                                                           const std::vector<Element>& b) {
    const auto head = std::max<std::ptrdiff_t>(
        std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin() - 1, 0);
    const auto tail = std::max<std::ptrdiff_t>(
        std::mismatch(a.rbegin(), a.rend() - head, b.rbegin(), b.rend() - head).first - a.rbegin() -
            1,
        0);
    return {std::span(a.begin() + head, a.end() - tail),
            std::span(b.begin() + head, b.end() - tail)};
}

} // namespace corridor
