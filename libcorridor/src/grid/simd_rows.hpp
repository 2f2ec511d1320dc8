#pragma once

#include "grid/raster_source.hpp"

// Loops over every cell that a search reads, for the widest instruction set that is allowed.

namespace corridor {

void copy_rows(Plane<const float> from, Plane<double> to, int width, int height);
void copy_rows(Plane<const double> from, Plane<double> to, int width, int height);

void fill_values(double* values, std::size_t count, double value);

/// Adds `amount` to the values that are marked. Each row has a word, whose bit `first_bit` is for
/// its first value.
void add_where_marked(Plane<double> values, int width, std::span<const std::uint64_t> rows,
                      int first_bit, double amount);

/// A bit for each of 32 values that is no more than its bound.
std::uint32_t not_above(const double* values, const double* bounds);

/// Makes `missing`, NaN and minus infinity infinite. Returns whether any value left is negative.
bool mark_missing(Plane<float> cells, int width, int height, float missing);

} // namespace corridor
