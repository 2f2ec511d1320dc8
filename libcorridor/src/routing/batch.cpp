#include "routing/batch.hpp"

#include "base/random.hpp"

#include <fmt/format.h>

#include <atomic>
#include <bit>
#include <set>

namespace corridor {
namespace {

/// FNV-1a.
std::string digest(const std::string& text) {
    std::uint64_t hash = 0xcbf29ce484222325U;
    for (const char letter : text) {
        hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3U;
    }
    return fmt::format("{:016x}", hash);
}

/// A sum over the cells, so that it does not depend on how the file is cut into blocks.
std::uint64_t digest(const RasterSource& raster, const Region* corridor, const Context& context) {
    const std::vector<Window> blocks = split_window(raster.grid().window(), raster.block_size());
    std::atomic<std::uint64_t> sum = 0;
    parallel_for(blocks.size(), context, "reading inputs", [&](std::size_t index) {
        const Window& block = blocks[index];
        if (corridor != nullptr && !corridor->meets(block)) {
            return;
        }
        const std::vector<double> values = raster.values(block);
        std::uint64_t part = 0;
        const auto add = [&](Cell cell) {
            if (const double value = values[block.offset(cell)]; value < infinity) {
                part += Random(key_of(cell), std::bit_cast<std::uint64_t>(value + 0.0)).next();
            }
        };
        if (corridor != nullptr) {
            corridor->for_each_cell(block, add);
        } else {
            for_each_cell(block, add);
        }
        sum += part;
    });
    return sum;
}

/// A sum too, so that the order of the features does not matter. Released shards count a segment
/// once for each of the index's buckets that it passes, up to a cell beyond the grid's far edges.
std::uint64_t digest(const CrossingIndex& lines, const Grid& grid) {
    std::uint64_t sum = 0;
    lines.for_each_in(
        {0, 0, grid.columns() + 1, grid.rows() + 1}, [&](const CrossingIndex::Segment& segment) {
            const CrossingIndex::Terms& terms = lines.terms()[segment.terms];
            std::uint64_t hash = 0;
            for (const double number :
                 {segment.from.x, segment.from.y, segment.to().x, segment.to().y, terms.cost,
                  terms.min_angle, terms.approach}) {
                hash = Random(hash, std::bit_cast<std::uint64_t>(number)).next();
            }
            if (terms.clearance > 0) {
                hash = Random(hash, std::bit_cast<std::uint64_t>(terms.clearance)).next();
            }
            sum += lines.is_patch(segment) ? 0 : hash; // which released shards lack
        });
    return sum;
}

} // namespace

Batch::Batch(const Objective& objective, std::string places, const Context& context)
    : m_places(std::move(places)) {
    const RouteSettings& settings = objective.settings();
    const Design& design = settings.design;
    // Shards of released versions must still merge, so their digests fix this much: these figures,
    // and then any other member that is set, the first three of them without a name.
    const double chosen_by_search = settings.straighten ? -1 : 0;
    add_options(settings.pricing.corners, settings.pricing.step_cost, settings.neighbours,
                design.max_turn, design.min_leg, design.max_grade, design.row_width,
                design.grade_cost, settings.straighten,
                design.bend_cost ? design.bend_cost->least() : chosen_by_search);
    std::set<std::string_view> added{"max-turn", "min-leg", "max-grade", "row-width", "grade-cost"};
    if (design.bend_cost && *design.bend_cost == design.bend_cost->least()) {
        added.insert("bend-cost");
    }
    const std::set<std::string_view> nameless{"bend-cost", "grade-table", "min-radius"};
    for (const DesignMember& member : design_members()) {
        if (member.is_set_in(design) && !added.contains(member.name)) {
            m_options += nameless.contains(member.name) ? "" : member.name;
            const auto* number = std::get_if<double Design::*>(&member.member);
            number != nullptr ? add_options(design.**number) : add_option(member.text_in(design));
        }
    }
    if (settings.straighten) {
        add_options(settings.effort);
    }
    if (settings.exact_ends) {
        add_option("exact-ends");
    }
    add_input(design.pins);
    const Grid& grid = objective.grid();
    for (const double number : grid.affine()) {
        add(m_inputs, number);
    }
    add(m_inputs, grid.cell_size());
    const Region* corridor = objective.surface().corridor().get();
    // A right of way reaches out of the corridor.
    add_input(std::to_string(
        digest(*objective.surface().source(), design.row_width > 0 ? nullptr : corridor, context)));
    if (corridor != nullptr && design.row_width > 0) {
        add_input(*corridor);
    }
    if (settings.design.crossings.lines) {
        add_input(std::to_string(digest(*settings.design.crossings.lines, grid)));
    }
    if (objective.heights()) {
        add_input(std::to_string(digest(*objective.heights()->source(), corridor, context)));
    }
}

/// Twelve digits, so that 0.3km is 300 and 20% is 1.2.
void Batch::add(std::string& text, double number) { text += fmt::format("{:.12g} ", number); }

void Batch::add_input(const Region& cells) {
    cells.for_each_span(cells.bounds(), [this](int y, Span span) {
        m_inputs += fmt::format("{} {} {},", y, span.left, span.right);
    });
    m_inputs += ';';
}

void Batch::add_input(const Line& points) {
    for (const Point point : points) {
        add(m_inputs, point.x);
        add(m_inputs, point.y);
    }
}

void Batch::add_input(const Path& path) {
    for (const Cell cell : path) {
        m_inputs += fmt::format("{},", key_of(cell));
    }
    m_inputs += ';';
}

std::string Batch::options() const { return digest(m_options); }
std::string Batch::inputs() const { return digest(m_inputs); }
std::string Batch::as_typed(const std::string& options) const { return digest(options + m_places); }

} // namespace corridor
