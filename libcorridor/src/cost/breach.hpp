#pragma once

#include "cost/cost_model.hpp"

namespace corridor {

/// Warns where a rule that sets costs opens a way across a forbidden line, or a narrow polygon,
/// that its features do not cross there. A road in the same cells as a river is no bridge.
void warn_of_breaches(const Context& context, const CostModel& model);

} // namespace corridor
