#pragma once

namespace corridor::tools {

/// Makes an interrupted tool remove its staged outputs before it dies of the signal, and makes a
/// closed pipe or a file-size limit an ordinary write error. Call it before starting any thread.
void handle_signals();

} // namespace corridor::tools
