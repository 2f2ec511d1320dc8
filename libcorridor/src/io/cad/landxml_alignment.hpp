#pragma once

#include "base/context.hpp"
#include "io/cad/centre_line.hpp"
#include "io/cad/xml_element.hpp"

namespace corridor {

/// The code of the Feature elements that hold our own properties.
inline constexpr const char* landxml_feature_code = "corridor";

/// What the alignments of a LandXML file share.
struct LandXmlSetting {
    const Context& context;
    std::string name; ///< the file's, for messages
    double metres_per_unit = 1;
    double metres_per_level = 1;
    std::multimap<std::string, const XmlElement*> points{}; ///< its CgPoints, by name
};

/// One Alignment. It has no elements if it has no plan. Warns of what it passes over, and throws
/// DataError for a plan that it cannot follow.
CentreLine read_alignment(const XmlElement& alignment, const LandXmlSetting& file);

} // namespace corridor
