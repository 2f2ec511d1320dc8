#include "fuzz.hpp"

#include "shared/settings_file.hpp"

/// Whatever is read is an option of the tool.
void corridor::fuzz(std::string_view input) {
    static const tools::Vocabulary vocabulary{
        {"corridor-anneal", {{"from", {}}, {"straighten", {}}, {"method", {"guided", "paper"}}}},
        {"corridor-dijkstra", {{"from", {}}, {"via", {}}, {"method", {"gateway", "penalty"}}}}};
    const std::string path = "/vsimem/job.ini";
    store(path, input);
    for (const auto& [tool, options] : vocabulary) {
        for (const tools::Setting& line :
             tools::read_settings(Context(), path, tool, vocabulary).lines) {
            require(options.contains(line.name) && line.value.find('\n') == std::string::npos);
        }
    }
}
