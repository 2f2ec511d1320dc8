#include "cost/grid_request.hpp"

#include "base/parse.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

std::vector<std::string_view> split_at_commas(std::string_view text) {
    std::vector<std::string_view> words;
    for (std::size_t comma = 0; comma != std::string_view::npos; text.remove_prefix(comma + 1)) {
        comma = text.find(',');
        words.push_back(text.substr(0, comma));
    }
    return words;
}

CellSide parse_side(std::string_view text) {
    if (to_number(text)) {
        return {parse_positive(text), false};
    }
    const double metres = parse_distance(text);
    if (metres == 0) {
        throw UsageError(fmt::format("'{}' is not more than zero", text));
    }
    return {metres, true};
}

} // namespace

Box parse_extent(std::string_view text) {
    const std::vector<std::string_view> words = split_at_commas(text);
    if (words.size() == 4) {
        const Box box{{parse_number(words[0]), parse_number(words[1])},
                      {parse_number(words[2]), parse_number(words[3])}};
        const Point size = box.greatest - box.least;
        if (size.x > 0 && size.y > 0 && std::isfinite(size.x * size.y)) {
            return box;
        }
    }
    throw UsageError(
        fmt::format("'{}' is not XMIN,YMIN,XMAX,YMAX, each minimum below its maximum", text));
}

std::array<CellSide, 2> parse_resolution(std::string_view text) {
    const std::vector<std::string_view> words = split_at_commas(text);
    if (words.size() > 2) {
        throw UsageError(fmt::format("'{}' is not one size, or a width and a height", text));
    }
    return {parse_side(words.front()), parse_side(words.back())};
}

} // namespace corridor
