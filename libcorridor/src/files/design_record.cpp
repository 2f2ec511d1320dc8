#include "files/design_record.hpp"

#include "base/parse.hpp"
#include "grid/burn.hpp"
#include "io/gdal/crs.hpp"
#include "io/gdal/text.hpp"
#include "io/vector/vector_writer.hpp"
#include "plane/walk.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor {
namespace {

constexpr std::string_view key_prefix = "CORRIDOR_";
constexpr std::string_view first_word = "corridor:";
constexpr std::string_view last_word = "end"; // shows that nothing was cut off

/// CORRIDOR_MAX_TURN, for max-turn.
std::string record_key(std::string_view name) {
    std::string key(key_prefix);
    for (const char letter : name) {
        key += letter == '-' ? '_' : static_cast<char>(std::toupper(letter));
    }
    return key;
}

/// What is left out of the text, since it goes without saying.
const Metadata& usual_items() {
    static const Metadata items = [] {
        Metadata usual = pricing_metadata({});
        usual[record_key("neighbours")] = std::to_string(Drawing{}.neighbours);
        return usual;
    }();
    return items;
}

std::vector<std::string_view> split_at(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (std::size_t first = 0; first < text.size();) {
        const std::string_view part = text.substr(first, text.find(separator, first) - first);
        first += part.size() + 1;
        parts.push_back(trimmed(part));
    }
    return parts;
}

std::vector<double> numbers_in(std::string_view text, std::size_t count) {
    std::vector<double> numbers;
    for (const std::string_view part : split_at(text, ',')) {
        numbers.push_back(parse_number(part));
    }
    if (numbers.size() != count) {
        throw UsageError(fmt::format("'{}' is not {} numbers", text, count));
    }
    return numbers;
}

/// Calls parse(text) on an item, if the record has it.
void read_item(const Metadata& record, std::string_view name, const std::string& file,
               const std::function<void(std::string_view)>& parse) {
    try {
        if (const auto item = record.find(record_key(name)); item != record.end()) {
            parse(item->second);
        }
    } catch (const UsageError& error) {
        throw DataError(
            fmt::format("{}, metadata item {}: {}. Mend or remove it, or find the routes again.",
                        file, record_key(name), error.what()));
    }
}

std::string point_text(Point pixel, const Grid& grid) {
    const Point map = grid.to_map(pixel);
    return fmt::format("{},{}", map.x, map.y);
}

/// The centre of its first cell and then, if it has more, each run of cells as ROW,COLUMN,COUNT
/// from there.
std::string place_text(const Region& place, const Grid& grid) {
    const Cell first = place.first();
    std::string text = point_text(centre_of(first), grid);
    if (place.size() > 1) {
        place.for_each_span(place.bounds(), [&](int y, Span span) {
            text +=
                fmt::format("/{},{},{}", y - first.y, span.left - first.x, span.right - span.left);
        });
    }
    return text;
}

/// Brings a record's places on to a grid, which may not be the one that they were recorded on.
class RecordedPlaces {
  public:
    RecordedPlaces(const Metadata& record, const RouteSet& set) : m_grid(set.grid) {
        read_item(record, "crs", set.name, [&](std::string_view code) {
            if (code != crs_code(m_grid.crs())) {
                m_to_grid = Reprojection(parse_crs(std::string(code)), m_grid.crs());
            }
        });
        read_item(record, "cell", set.name, [&](std::string_view text) {
            const std::vector<double> sides = numbers_in(text, 4);
            m_cell = {{sides[0], sides[1]}, {sides[2], sides[3]}};
        });
    }

    Point pin(std::string_view text) const { return pixel_of(map_point(text)); }

    Region place(std::string_view text) const {
        std::vector<std::string_view> runs = split_at(text, '/');
        const Point first = map_point(runs.empty() ? "" : runs.front());
        runs.erase(runs.begin());
        runs.resize(std::max<std::size_t>(runs.size(), 1), "0,0,1");
        Shape cells;
        for (const std::string_view run : runs) {
            const std::vector<double> numbers = numbers_in(run, 3);
            Line ring;
            for (const Point corner :
                 {Point{0, 0}, {numbers[2], 0}, {numbers[2], 1}, {0, 1}, {0, 0}}) {
                ring.push_back(pixel_of(
                    first + m_cell.metres(corner + Point{numbers[1] - 0.5, numbers[0] - 0.5})));
            }
            cells.polygons.push_back({std::move(ring)});
        }
        const Region found =
            burnt_region([&](const SpanSink& sink) { burn_touched(cells, m_grid.window(), sink); });
        return found.empty() ? Region(cell_at(pixel_of(first))) : found; // even off the raster
    }

  private:
    static Point map_point(std::string_view text) {
        const std::vector<double> numbers = numbers_in(text, 2);
        return {numbers[0], numbers[1]};
    }
    Point pixel_of(Point map) const {
        return snap_pixel(m_grid.to_pixel(m_to_grid.apply(map).value_or(map)));
    }

    const Grid& m_grid;
    Reprojection m_to_grid{"", ""};
    CellScale m_cell; // in map units
};

void record_places(const RouteSet& set, Metadata& record) {
    const Grid& grid = set.grid;
    const auto append = [&](const char* name, const std::string& text) {
        std::string& item = record[record_key(name)];
        item += (item.empty() ? "" : "|") + text;
        if (const std::string code = crs_code(grid.crs()); !code.empty()) {
            record[record_key("crs")] = code;
        }
    };
    for (const Via& via : set.design.vias) {
        append("via", place_text(*via.cells, grid));
        const Affine& affine = grid.affine();
        record[record_key("cell")] =
            fmt::format("{},{},{},{}", affine[1], affine[4], affine[2], affine[5]);
    }
    for (const Point pin : set.design.pins) {
        append("pin", point_text(pin, grid));
    }
}

void read_places(const Metadata& record, RouteSet& set) {
    const RecordedPlaces places(record, set);
    read_item(record, "via", set.name, [&](std::string_view text) {
        for (const std::string_view one : split_at(text, '|')) {
            set.design.vias.push_back({std::make_shared<Region>(places.place(one))});
        }
    });
    read_item(record, "pin", set.name, [&](std::string_view text) {
        for (const std::string_view one : split_at(text, '|')) {
            set.design.pins.push_back(places.pin(one));
        }
    });
}

template <typename Rule> Rule rule_named(std::string_view name, std::initializer_list<Rule> rules) {
    const auto* found =
        std::ranges::find_if(rules, [&](Rule rule) { return name == name_of(rule); });
    return found != rules.end()
               ? *found
               : throw UsageError(fmt::format("'{}' is not one of its values", name));
}

} // namespace

Metadata pricing_metadata(const Pricing& pricing) {
    return {{record_key("corners"), name_of(pricing.corners)},
            {record_key("step-cost"), name_of(pricing.step_cost)}};
}

Metadata design_record(const Design& design) {
    Metadata metadata;
    for (const DesignMember& member : design_members()) {
        if (member.is_set_in(design)) {
            metadata[record_key(member.name)] = member.text_in(design);
        }
    }
    return metadata;
}

Design recorded_design(const Metadata& metadata, const std::string& file) {
    Design design;
    for (const DesignMember& member : design_members()) {
        read_item(metadata, member.name, file, [&](std::string_view text) {
            member.parse(text, design);
            design.check();
        });
    }
    return design;
}

Metadata record_of(const RouteSet& set) {
    Metadata record = design_record(set.design);
    record.merge(set.pricing ? pricing_metadata(*set.pricing) : Metadata());
    const auto note = [&](bool applies, const char* name, const std::string& value) {
        if (applies) {
            record[record_key(name)] = value;
        }
    };
    const Drawing drawing = set.drawing.value_or(Drawing());
    note(drawing.straighten, "straighten", "yes");
    note(drawing.exact_ends, "exact-ends", "yes");
    note(set.drawing.has_value(), "neighbours", std::to_string(drawing.neighbours));
    const CrossingRules& crossings = set.design.crossings;
    note(crossings.are_minded, "crossing-lines",
         fmt::format("{},{}", crossings.min_angle, crossings.approach));
    for (const std::string& name : set.design.overlays) {
        record[record_key(name)] = "yes";
    }
    note(set.separation.has_value(), "separation", as_text(set.separation.value_or(0)));
    note(!set.unjoined.empty(), "unjoined", set.unjoined);
    record_places(set, record);
    return record;
}

void apply_record(const Metadata& record, RouteSet& set) {
    const auto read = [&](const char* name, const std::function<void(std::string_view)>& parse) {
        read_item(record, name, set.name, parse);
    };
    set.design = recorded_design(record, set.name);
    read_places(record, set);
    read("crossing-lines", [&](std::string_view text) {
        const std::vector<double> most = numbers_in(text, 2);
        set.design.crossings = {.min_angle = most[0], .approach = most[1], .are_minded = true};
    });
    for (const char* name : overlay_names) {
        read(name, [&](std::string_view) { set.design.overlays.insert(name); });
    }
    read("corners", [&](std::string_view name) {
        set.pricing = {rule_named(name, {Corners::none, Corners::one, Corners::both})};
    });
    read("step-cost", [&](std::string_view name) {
        set.pricing = {set.pricing.value_or(Pricing()).corners,
                       rule_named(name, {StepCost::length, StepCost::cell})};
    });
    read("neighbours", [&](std::string_view text) {
        set.drawing = {record.contains(record_key("straighten")),
                       record.contains(record_key("exact-ends")),
                       static_cast<int>(parse_integer(text, 4, 32))};
    });
    read("separation", [&](std::string_view text) {
        set.separation = to_number(text) >= 0.0 ? to_number(text) : std::nullopt;
    });
    read("unjoined", [&](std::string_view text) { set.unjoined = text; });
}

std::vector<std::string> record_as_texts(const Metadata& record) {
    std::string text;
    for (const auto& [key, value] : record) {
        const auto usual = usual_items().find(key);
        // The separation has a field of its own.
        if ((usual == usual_items().end() || usual->second != value) &&
            key != record_key("separation")) {
            text += fmt::format(" {}={};",
                                replace_all(lowercase(key.substr(key_prefix.size())), "_", "-"),
                                replace_all(replace_all(value, "%", "%25"), ";", "%3B"));
        }
    }
    if (text.empty()) {
        return {};
    }
    text = fmt::format("{}{} {}", first_word, text, last_word);
    std::vector<std::string> texts;
    while (text.size() > longest_portable_text && texts.size() + 1 < record_fields.size()) {
        // Formats drop spaces at the ends of a text, and guard one that begins with a sign.
        const auto is_plain = [&](std::size_t at) {
            return std::isalnum(static_cast<unsigned char>(text[at])) != 0;
        };
        std::size_t cut = longest_portable_text;
        while (cut > 1 && (text[cut - 1] == ' ' || !is_plain(cut))) {
            --cut;
        }
        texts.push_back(text.substr(0, cut));
        text.erase(0, cut);
    }
    texts.push_back(text);
    return texts;
}

std::optional<Metadata> record_from_text(std::string_view text, const std::string& file,
                                         const Context& context) {
    if (!text.starts_with(first_word)) {
        return std::nullopt;
    }
    std::vector<std::string_view> items = split_at(text.substr(first_word.size()), ';');
    if (items.empty() || items.back() != last_word) {
        context.warn(
            fmt::format("{}: the field design was cut short, so some of the routes' design is "
                        "lost. Give it as options, or go back to the file that they were found in.",
                        file));
    }
    Metadata record = usual_items();
    for (const std::string_view item :
         std::span(items).first(items.size() - (items.empty() ? 0 : 1))) {
        const std::size_t equals = std::min(item.find('='), item.size());
        record[record_key(trimmed(item.substr(0, equals)))] = replace_all(
            replace_all(std::string(trimmed(item.substr(std::min(equals + 1, item.size())))), "%3B",
                        ";"),
            "%25", "%");
    }
    return record;
}

} // namespace corridor
