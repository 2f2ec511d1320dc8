#include "grid/simd_rows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "grid/simd_rows.cpp"
#include <hwy/foreach_target.h> // compiles this file once for each instruction set

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace corridor::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<double> doubles;
constexpr int lanes = static_cast<int>(hn::MaxLanes(doubles));

template <typename Value>
HWY_INLINE void copy_any(Plane<const Value> from, Plane<double> to, int width, int height) {
    for (int y = 0; y < height; ++y) {
        const Value* in = from.row(y);
        double* out = to.row(y);
        for (int x = 0; x < width && width < lanes; ++x) {
            out[x] = in[x];
        }
        for (int next = 0; next < width && width >= lanes; next += lanes) {
            const int x = std::min(next, width - lanes); // the last vector may overlap
            const auto values = hn::LoadU(hn::Rebind<Value, decltype(doubles)>(), in + x);
            if constexpr (std::is_same_v<Value, float>) {
                hn::StoreU(hn::PromoteTo(doubles, values), doubles, out + x);
            } else {
                hn::StoreU(values, doubles, out + x);
            }
        }
    }
}

void copy_floats(Plane<const float> from, Plane<double> to, int width, int height) {
    // Rows lie far apart, so the processor does not foresee them.
    for (int y = 0; y < height && width <= 64; ++y) {
        __builtin_prefetch(from.row(y));
        __builtin_prefetch(from.row(y) + width / 2);
        __builtin_prefetch(from.row(y) + width - 1);
    }
    copy_any(from, to, width, height);
}

void copy_doubles(Plane<const double> from, Plane<double> to, int width, int height) {
    copy_any(from, to, width, height);
}

void fill_doubles(double* values, std::size_t count, double value) {
    std::size_t at = 0;
    for (; at + lanes <= count; at += lanes) {
        hn::StoreU(hn::Set(doubles, value), doubles, values + at);
    }
    std::fill(values + at, values + count, value);
}

void add_to_marked(Plane<double> values, int width, std::span<const std::uint64_t> rows,
                   int first_bit, double amount) {
    const auto added = hn::Set(doubles, amount);
    for (std::size_t y = 0; y < rows.size(); ++y) {
        std::uint64_t marks = rows[y] >> first_bit;
        double* row = values.row(static_cast<int>(y));
        int x = 0;
        for (; marks != 0 && x + lanes <= width; x += lanes, marks >>= lanes) {
            const std::array<std::uint8_t, 8> bits{
                static_cast<std::uint8_t>(marks & ((1U << lanes) - 1))};
            const auto before = hn::LoadU(doubles, row + x);
            hn::StoreU(hn::IfThenElse(hn::LoadMaskBits(doubles, bits.data()),
                                      hn::Add(before, added), before),
                       doubles, row + x);
        }
        for (; marks != 0 && x < width; ++x, marks >>= 1U) {
            row[x] = (marks & 1U) != 0 ? row[x] + amount : row[x];
        }
    }
}

std::uint32_t compare_doubles(const double* values, const double* bounds) {
    std::uint32_t all = 0;
    for (int x = 0; x < 32; x += lanes) {
        std::array<std::uint8_t, 8> bits{};
        hn::StoreMaskBits(doubles,
                          hn::Le(hn::LoadU(doubles, values + x), hn::LoadU(doubles, bounds + x)),
                          bits.data());
        all |= std::uint32_t{bits[0]} << x;
    }
    return all;
}

bool mark_floats(Plane<float> cells, int width, int height, float missing) {
    constexpr float none = std::numeric_limits<float>::infinity();
    int negatives = 0;
    for (int y = 0; y < height; ++y) {
        float* row = cells.row(y);
        for (int x = 0; x < width; ++x) {
            row[x] = row[x] > -none && row[x] != missing ? row[x] : none;
            negatives |= static_cast<int>(row[x] < 0);
        }
    }
    return negatives != 0;
}

} // namespace corridor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace corridor {

HWY_EXPORT(copy_floats);
HWY_EXPORT(copy_doubles);
HWY_EXPORT(fill_doubles);
HWY_EXPORT(add_to_marked);
HWY_EXPORT(compare_doubles);
HWY_EXPORT(mark_floats);

void copy_rows(Plane<const float> from, Plane<double> to, int width, int height) {
    HWY_DYNAMIC_DISPATCH(copy_floats)(from, to, width, height);
}

void copy_rows(Plane<const double> from, Plane<double> to, int width, int height) {
    HWY_DYNAMIC_DISPATCH(copy_doubles)(from, to, width, height);
}

void fill_values(double* values, std::size_t count, double value) {
    HWY_DYNAMIC_DISPATCH(fill_doubles)(values, count, value);
}

void add_where_marked(Plane<double> values, int width, std::span<const std::uint64_t> rows,
                      int first_bit, double amount) {
    HWY_DYNAMIC_DISPATCH(add_to_marked)(values, width, rows, first_bit, amount);
}

std::uint32_t not_above(const double* values, const double* bounds) {
    return HWY_DYNAMIC_DISPATCH(compare_doubles)(values, bounds);
}

bool mark_missing(Plane<float> cells, int width, int height, float missing) {
    return HWY_DYNAMIC_DISPATCH(mark_floats)(cells, width, height, missing);
}

} // namespace corridor
#endif
