#include "api/parameter.hpp"

#include "base/parse.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>

namespace corridor {

void require(const Mention& option) {
    if (!option.given) {
        throw UsageError(fmt::format("--{} is required.", option.name));
    }
}

void exclude(const Mention& option, std::initializer_list<Mention> others) {
    for (const Mention& other : others) {
        if (option.given && other.given) {
            throw UsageError(
                fmt::format("--{} cannot be combined with --{}.", option.name, other.name));
        }
    }
}

void only_with(std::initializer_list<Mention> options, bool condition, const std::string& what) {
    for (const Mention& option : options) {
        if (option.given && !condition) {
            throw UsageError(fmt::format("--{} applies only with {}.", option.name, what));
        }
    }
}

void only_with(std::initializer_list<Mention> options, const Mention& needed) {
    only_with(options, needed.given, fmt::format("--{}", needed.name));
}

void refuse_operand(const std::string& word) {
    throw UsageError(fmt::format("unexpected argument '{}'.{}", word,
                                 to_number(word) ? " Write a point as X,Y with no space." : ""));
}

} // namespace corridor
