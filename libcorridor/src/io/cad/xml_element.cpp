#include "io/cad/xml_element.hpp"

#include "io/table/xml.hpp"

#include <algorithm>

namespace corridor {
namespace {

class TreeBuilder : public XmlReader {
  public:
    explicit TreeBuilder(const std::vector<std::string_view>& wanted) : m_wanted(wanted) {}

    void start(const XmlTag& tag) override {
        constexpr std::size_t deepest = 32; // so that no file can exhaust the stack
        if (m_skipped > 0 || m_open.size() == deepest ||
            (m_open.size() == 1 && std::ranges::count(m_wanted, tag.name()) == 0)) {
            ++m_skipped;
            return;
        }
        XmlElement& element = m_open.emplace_back(XmlElement{std::string(tag.name())});
        for (const auto& [name, value] : tag.attributes()) {
            element.attributes.emplace(name, value);
        }
    }

    void end(std::string_view /*name*/) override {
        if (m_skipped > 0) {
            --m_skipped;
        } else if (m_open.size() > 1) {
            m_open[m_open.size() - 2].children.push_back(std::move(m_open.back()));
            m_open.pop_back();
        }
    }

    void text(std::string_view piece) override {
        if (m_skipped == 0 && m_open.size() > 1) {
            m_open.back().text += piece;
        }
    }

    XmlElement root() { return std::move(m_open.at(0)); }

  private:
    const std::vector<std::string_view>& m_wanted;
    std::vector<XmlElement> m_open;
    std::size_t m_skipped = 0; // the depth inside an element that is not wanted
};

} // namespace

std::string XmlElement::operator[](std::string_view attribute) const {
    const auto found = attributes.find(attribute);
    return found != attributes.end() ? found->second : "";
}

const XmlElement* XmlElement::child(std::string_view called) const {
    const auto found = std::ranges::find(children, called, &XmlElement::name);
    return found != children.end() ? &*found : nullptr;
}

std::vector<const XmlElement*> XmlElement::descendants(std::string_view called) const {
    std::vector<const XmlElement*> found;
    for (const XmlElement& element : children) {
        if (element.name == called) {
            found.push_back(&element);
        }
        const std::vector<const XmlElement*> inner = element.descendants(called);
        found.insert(found.end(), inner.begin(), inner.end());
    }
    return found;
}

XmlElement read_xml(const std::string& path, const std::vector<std::string_view>& wanted,
                    const std::string& name, const std::string& remedy) {
    TreeBuilder builder(wanted);
    builder.read(path, name, remedy);
    return builder.root();
}

} // namespace corridor
