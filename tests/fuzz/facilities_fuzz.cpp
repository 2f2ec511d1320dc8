#include "fuzz.hpp"

#include "facility/kinds/kinds.hpp"
#include "files/facility_file.hpp"

/// As a planner's table, with the table of towers after a form feed, or else as a routes file
/// records it.
void corridor::fuzz(std::string_view input) {
    if (input.find("/vsi") != std::string_view::npos ||
        input.find("://") != std::string_view::npos) {
        return; // a table of towers there would be fetched
    }
    const std::string path = "/vsimem/facility.csv";
    const std::size_t end = std::min(input.find('\f'), input.size());
    store(path, input.substr(0, end));
    store("/vsimem/towers.csv", input.substr(std::min(end + 1, input.size())));
    Design design;
    design.facility = input.find('\n') == std::string_view::npos ? parse_facility(input)
                                                                 : read_facility(Context(), path);
    check_facility(design);
    require(parse_facility(text_of(*design.facility)) == *design.facility);
}
