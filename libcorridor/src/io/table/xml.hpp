#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace corridor {

/// A name without its namespace, such as gx: or xsd:.
inline std::string_view without_prefix(std::string_view name) {
    return name.substr(name.find(':') + 1);
}

/// An element's start. Names come without their prefixes.
class XmlTag {
  public:
    XmlTag(std::string_view name, const char** attributes)
        : m_name(name), m_attributes(attributes) {}

    std::string_view name() const { return m_name; }

    /// Empty if the attribute is absent.
    std::string_view operator[](std::string_view attribute) const;
    /// Each name and value.
    std::vector<std::pair<std::string_view, std::string_view>> attributes() const;

  private:
    std::string_view m_name;
    const char** m_attributes;
};

class XmlReader {
  public:
    XmlReader() = default;
    XmlReader(const XmlReader&) = delete;
    XmlReader& operator=(const XmlReader&) = delete;
    virtual ~XmlReader() = default;

    /// Streams a file through the three functions below. `name` and `remedy` are for messages.
    void read(const std::string& path, const std::string& name,
              const std::string& remedy = "Save it again, or as CSV.");

    virtual void start(const XmlTag& tag) = 0;
    virtual void end(std::string_view /*name*/) {}
    virtual void text(std::string_view /*piece*/) {}
};

} // namespace corridor
