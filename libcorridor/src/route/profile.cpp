#include "route/profile.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace corridor {

double Profile::level_at(double chainage) const {
    const auto next = std::ranges::upper_bound(points, chainage, {}, &VerticalPoint::chainage);
    if (next == points.begin() || next == points.end()) {
        return next == points.begin() ? points.front().level : points.back().level;
    }
    const auto before = static_cast<std::size_t>(next - points.begin()) - 1;
    double level =
        points[before].level + grade_after(before) * (chainage - points[before].chainage);
    for (const std::size_t at : {before, before + 1}) {
        if (const double inside = points[at].length / 2 - std::abs(chainage - points[at].chainage);
            inside > 0 && at > 0 && at + 1 < points.size()) {
            level +=
                (grade_after(at) - grade_after(at - 1)) * inside * inside / (2 * points[at].length);
        }
    }
    return level;
}

std::string text_of(const Profile& profile) {
    std::string text;
    for (const Profile::VerticalPoint& point : profile.points) {
        text += fmt::format("{:.12g}:{:.12g}", point.chainage, point.level);
        text += point.length > 0 ? fmt::format("/{:.12g} ", point.length) : " ";
    }
    return text + "end";
}

Profile parse_profile(const std::string& text) {
    Profile profile;
    std::istringstream words(text);
    for (std::string word; words >> word && word != "end";) {
        std::istringstream parts(word);
        Profile::VerticalPoint point;
        char mark = 0;
        if (!(parts >> point.chainage >> mark >> point.level) ||
            (parts >> mark && !(parts >> point.length)) || point.length < 0 ||
            (!profile.empty() && point.chainage <= profile.points.back().chainage)) {
            return {};
        }
        profile.points.push_back(point);
    }
    return text.ends_with("end") && profile.points.size() > 1 ? profile : Profile();
}

} // namespace corridor
