#pragma once

#include "io/gdal/gdal.hpp"

namespace corridor {

/// Tells a damaged shape, past which a layer can be read, from a fault of the whole file or of a
/// filter. Refuses such shapes, or else names them if the context skips them.
class DamagedShapes {
  public:
    /// `name` is the file's, for messages.
    DamagedShapes(const Context& context, std::string path, std::string layer, std::string name);

    /// Looks through the whole layer, once: under a filter, GDAL does not say which feature failed.
    void survey();

    /// Whether a failure of GDAL's came from a shape that is left out.
    bool explain(const std::string& failure);

    /// For a shape that GDAL has read and that is unusable. `message` names it and has a remedy.
    void leave_out(const std::string& message) const;

  private:
    const Context& m_context;
    std::string m_path;
    std::string m_layer;
    std::string m_name;
    bool m_surveyed = false;
    std::set<std::string> m_failures;
};

/// Whether, with this failure, a driver gives no feature although more may follow.
bool loses_one_feature(const std::string& failure);

inline constexpr const char* damaged_file_remedy =
    "It may be cut short or damaged: copy it, or make it, again.";

} // namespace corridor
