#pragma once

#include "facility/pipeline/laid_pipe.hpp"

namespace corridor {

Works pipe_works(const LaidPipe& pipe);

} // namespace corridor
