#pragma once

#include <cmath>

// A wire with the constant c, which is its tension over its weight, hangs as
// y = c (cosh(x / c + a) - cosh a). It leaves x = 0 at a slope of sinh a.
namespace corridor {

/// What all the wires over one level distance have in common.
class Reach {
  public:
    [[gnu::always_inline]] Reach(double distance, double constant) {
        constexpr double within_series = 0.6; // where it is good to 1e-11
        const double half = distance * (0.5 / constant);
        // The series are several times as quick as the library, and the same on every machine.
        const double x = half * half;
        m_sinh =
            half *
            (1 + x * (1. / 6 +
                      x * (1. / 120 + x * (1. / 5040 + x * (1. / 362880 + x * (1. / 39916800))))));
        m_cosh = 1 + x * (1. / 2 +
                          x * (1. / 24 + x * (1. / 720 + x * (1. / 40320 + x * (1. / 3628800)))));
        if (half > within_series) [[unlikely]] {
            m_sinh = std::sinh(half);
            m_cosh = std::cosh(half);
        }
        m_length = 2 * constant * m_sinh;
    }

  private:
    friend class Wire;

    // Of half the distance over the constant.
    double m_sinh;
    double m_cosh;
    double m_length; // of a wire whose ends are level
};

/// A wire, by how it leaves its start.
class Wire {
  public:
    /// One that plunges below everything.
    Wire() = default;

    /// The one that has risen by so much at the end of a reach, which is above zero.
    Wire(const Reach& reach, double rise) {
        const double middle = rise / reach.m_length; // its slope halfway
        const double secant = std::sqrt(1 + middle * middle);
        m_sinh = middle * reach.m_cosh - secant * reach.m_sinh;
        m_cosh = secant * reach.m_cosh - middle * reach.m_sinh;
    }

    double rise_at(const Reach& reach) const {
        return reach.m_length * (m_cosh * reach.m_sinh + m_sinh * reach.m_cosh);
    }
    double first_slope() const { return m_sinh; }
    double slope_at(const Reach& reach) const {
        return m_sinh * (1 + 2 * reach.m_sinh * reach.m_sinh) +
               m_cosh * 2 * reach.m_sinh * reach.m_cosh;
    }

    /// Raises it, if it would pass below that rise. It is then higher everywhere, so it still
    /// clears what it did.
    void clear(const Reach& reach, double rise) {
        if (rise_at(reach) < rise) {
            *this = Wire(reach, rise);
        }
    }

  private:
    double m_sinh = -1e9;
    double m_cosh = 1e9;
};

} // namespace corridor
