#include "base/instruction_set.hpp"

#include <corridor/grid/error.hpp>

#include <hwy/targets.h>

namespace corridor {

std::vector<std::string> instruction_sets() {
    hwy::DisableTargets(0);
    const std::int64_t usable = hwy::SupportedTargets() & HWY_TARGETS;
    std::vector<std::string> names;
    if ((usable & HWY_AVX3) != 0) {
        names.emplace_back("avx512");
    }
    if ((usable & HWY_AVX2) != 0) {
        names.emplace_back("avx2");
    }
    names.emplace_back("portable");
    return names;
}

void limit_instruction_set(const std::string& name) {
    // Highway gives better targets lower bits.
    if (name == "avx512") {
        hwy::DisableTargets(0);
    } else if (name == "avx2") {
        hwy::DisableTargets(HWY_AVX2 - 1);
    } else if (name == "portable") {
        hwy::DisableTargets(HWY_STATIC_TARGET - 1);
    } else {
        throw UsageError("CORRIDOR_SIMD is '" + name + "', not avx512, avx2 or portable.");
    }
    // SupportedTargets, called on the way, points dispatch at every target that the machine has.
    hwy::GetChosenTarget().Update(hwy::SupportedTargets());
}

} // namespace corridor
