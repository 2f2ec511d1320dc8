#include "io/vector/colours.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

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
    m_log_range = m_low > 0 && m_high > 4 * m_low ? std::log(m_high) - std::log(m_low) : 0;
}

double CostScale::position(std::span<const double> costs) const {
    const auto count = static_cast<double>(costs.size());
    double sum = 0;
    if (m_log_range == 0) {
        for (const double cost : costs) {
            sum += std::clamp(cost, m_low, m_high) - m_low;
        }
        return std::min(sum / count / (m_high - m_low), 1.0);
    }
    // One logarithm of a product is far quicker than one of each cost.
    const double per_low = 1 / m_low;
    double product = 1;
    for (const double cost : costs) {
        if (product > 1e50) {
            sum += std::log(std::exchange(product, 1));
        }
        product *= std::clamp(cost, m_low, m_high) * per_low;
    }
    return std::clamp((sum + std::log(product)) / count / m_log_range, 0.0, 1.0);
}

double CostScale::cost_at(double position) const {
    return m_log_range > 0 ? m_low * std::pow(m_high / m_low, position)
                           : std::lerp(m_low, m_high, position);
}

} // namespace corridor
