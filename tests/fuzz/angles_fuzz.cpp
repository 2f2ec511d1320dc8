#include "fuzz.hpp"

#include "base/parse.hpp"

#include <fmt/core.h>

#include <cmath>

/// An angle in degrees, minutes and seconds comes back the same from decimal degrees.
void corridor::fuzz(std::string_view input) {
    const std::string_view hemispheres = input.size() % 2 == 0 ? "NS" : "EW";
    if (const auto degrees = to_degrees(input, hemispheres)) {
        require(std::isfinite(*degrees));
        const auto again = to_degrees(
            fmt::format("{:.12f} {}", std::abs(*degrees), hemispheres[*degrees < 0 ? 1 : 0]),
            hemispheres);
        require(again && std::abs(*again - *degrees) <= 1e-11 * (1 + std::abs(*degrees)));
    }
}
