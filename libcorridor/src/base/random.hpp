#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace corridor {

/// SplitMix64. The standard library's distributions differ between vendors; these do not.
/// Never draw in two operands or arguments of one expression: GCC and Clang order them differently.
class Random {
  public:
    /// Each `stream` of a seed is independent of the others.
    explicit Random(std::uint64_t seed, std::uint64_t stream = 0) : m_state(seed) {
        m_state = next() ^ stream;
        m_state = next();
    }

    std::uint64_t next() {
        std::uint64_t bits = m_state += 0x9e3779b97f4a7c15U;
        bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
        bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
        return bits ^ (bits >> 31U);
    }

    /// In [0, 1).
    double share() { return static_cast<double>(next() >> 11U) * 0x1p-53; }
    double between(double least, double most) { return least + (most - least) * share(); }
    bool chance(double probability) { return share() < probability; }

    /// From 0 to `count - 1`.
    template <typename Integer> Integer below(Integer count) {
        return static_cast<Integer>(next() % static_cast<std::uint64_t>(count));
    }

  private:
    std::uint64_t m_state;
};

/// The rise in energy that the Metropolis rule accepts this time.
inline double tolerated_rise(Random& random, double temperature) {
    return -temperature * std::log(1 - random.share());
}

} // namespace corridor
