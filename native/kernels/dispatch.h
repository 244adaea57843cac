#pragma once

#include <vector>

#include "kernels/kernels.h"

namespace streamscore {

// The instruction sets that this CPU and operating system can run, fastest first.
std::vector<const Kernels*> supportedKernels();

}  // namespace streamscore
