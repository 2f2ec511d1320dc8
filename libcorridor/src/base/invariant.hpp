#pragma once

#include <stdexcept>
#include <string>

namespace corridor {

#ifdef CORRIDOR_CHECK_INVARIANTS
inline constexpr bool checks_invariants = true;
#else
inline constexpr bool checks_invariants = false;
#endif

[[noreturn]] inline void break_invariant(const char* condition, const char* file, int line) {
    throw std::logic_error(std::string(file) + ':' + std::to_string(line) + ": " + condition +
                           " does not hold. This is a fault in Corridor: please report it.");
}

} // namespace corridor

/// What must hold whatever the input. It is always compiled, and evaluated in the sanitizer builds.
#define CORRIDOR_ASSERT(...)                                                                       \
    (!corridor::checks_invariants || (__VA_ARGS__)                                                 \
         ? void()                                                                                  \
         : corridor::break_invariant(#__VA_ARGS__, __FILE__, __LINE__))
