#pragma once

#include "plane/cell.hpp"

namespace corridor {

/// The ends of many segments, as floats. Each array may be read for `padding` more.
struct SegmentEnds {
    static constexpr std::size_t padding = 16;

    const float* from_x = nullptr;
    const float* from_y = nullptr;
    const float* to_x = nullptr;
    const float* to_y = nullptr;
    float blur = 0; ///< more than rounding can move any distance among them
};

/// The indices from `first` up to `end`.
struct SegmentRun {
    std::uint32_t first = 0;
    std::uint32_t end = 0;
};

/// Appends the index of each segment in some runs that may touch a leg, which has some length.
void sift_segments(const SegmentEnds& ends, std::span<const SegmentRun> runs, Point from, Point to,
                   std::vector<std::uint32_t>& found);

} // namespace corridor
