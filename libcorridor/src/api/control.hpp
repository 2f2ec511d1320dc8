#pragma once

#include "base/context.hpp"

#include <corridor/plan.hpp>

namespace corridor {

using Wording = decltype(plan::Control::wording);

/// The lower layers name an option as --max-turn, and a tool as corridor-bfs. This puts the
/// caller's words in their place: those of the public headers, if `wording` is empty.
std::string reworded(const std::string& message, const Wording& wording);

/// It passes its messages on in the caller's words.
std::shared_ptr<const Context> context_for(const plan::Control& control);

/// Runs `work` as one job, and puts any error in the caller's words.
void run_job(const Context& context, const Wording& wording, const std::function<void()>& work);

} // namespace corridor
