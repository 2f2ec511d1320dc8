#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace corridor {

/// Names come without their prefixes.
struct XmlElement {
    std::string name{};
    std::map<std::string, std::string, std::less<>> attributes{};
    std::string text{};
    std::vector<XmlElement> children{};

    /// Empty if the attribute is absent.
    std::string operator[](std::string_view attribute) const;
    /// The first of that name, or null.
    const XmlElement* child(std::string_view called) const;
    /// All of that name at any depth, in order.
    std::vector<const XmlElement*> descendants(std::string_view called) const;
};

/// A file's root, with only those of its children that are `wanted`, since the others may be huge.
/// `name` and `remedy` are for the DataError that it throws if the file is damaged.
XmlElement read_xml(const std::string& path, const std::vector<std::string_view>& wanted,
                    const std::string& name, const std::string& remedy);

} // namespace corridor
