#include "io/vector/colours.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace corridor {

std::string css_colour(Colour colour) { return fmt::format("#{:06x}", colour); }

CostScale::CostScale(std::vector<double> sample) {
    if (sample.empty()) {
        return;
    }
    std::sort(sample.begin(), sample.end());
    const std::size_t outliers = sample.size() / 200;
    m_low = sample[outliers];
    m_high = sample[sample.size() - 1 - outliers];
    if (m_low == m_high) {
        m_low = sample.front();
        m_high = sample.back() > m_low ? sample.back() : std::max(2 * m_low, m_low + 1);
    }
    m_logarithmic = m_low > 0 && m_high > 4 * m_low;
}

double CostScale::position(double cost) const {
    const double bounded = std::clamp(cost, m_low, m_high);
    return m_logarithmic ? std::log(bounded / m_low) / std::log(m_high / m_low)
                         : (bounded - m_low) / (m_high - m_low);
}

double CostScale::cost_at(double position) const {
    return m_logarithmic ? m_low * std::pow(m_high / m_low, position)
                         : std::lerp(m_low, m_high, position);
}

} // namespace corridor
