#pragma once

#include <string>
#include <string_view>

namespace corridor {

/// An element's start. Names come without their prefixes.
class XmlTag {
  public:
    XmlTag(std::string_view name, const char** attributes)
        : m_name(name), m_attributes(attributes) {}

    std::string_view name() const { return m_name; }

    /// Empty if the attribute is absent.
    std::string_view operator[](std::string_view attribute) const;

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

    /// Streams a file through the three functions below. `name` is for messages.
    void read(const std::string& path, const std::string& name);

    virtual void start(const XmlTag& tag) = 0;
    virtual void end(std::string_view /*name*/) {}
    virtual void text(std::string_view /*piece*/) {}
};

} // namespace corridor
