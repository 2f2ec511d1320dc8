#include "search/alignment/band.hpp"

#include "search/model/terms.hpp"
#include "search/tiled/totals.hpp"

#include <unordered_set>
#include <utility>

namespace corridor {
namespace {

constexpr int block_side = 128;

std::size_t draw_rank(std::size_t count, std::size_t equal, Random& random) {
    const auto first = static_cast<double>(equal);
    const double rank =
        first * (std::pow(1 + static_cast<double>(count) / first, random.share()) - 1);
    return std::min(static_cast<std::size_t>(rank), count - 1);
}

/// Via places hold a route in place. So the band of a stage is as wide as that of a route of so
/// many more stages on each side, however many there are, and the work is linear in their number.
constexpr std::size_t stages_alike = 4;

struct Progress {
    double cost = 0;
    double length = 0; ///< in cells
};

/// How far a guide has come at each stop.
std::vector<Progress> progress_at_stops(const Objective& objective, const Vertices& guide,
                                        std::size_t stops, double total) {
    std::vector<Progress> at_stops(1);
    Progress so_far;
    for (std::size_t at = 1; at < guide.size(); ++at) {
        so_far.cost += stops > 2 ? objective.leg(guide[at - 1].cell, guide[at].cell) : 0;
        so_far.length += norm(as_point(guide[at].cell - guide[at - 1].cell));
        at_stops.resize(guide[at].stage + 1, so_far);
    }
    at_stops.resize(stops, {total, so_far.length});
    return at_stops;
}

StepModel rough_steps_of(const Objective& objective) {
    StepModel model = with_charges_kept(objective.model());
    if (model.has_only_sparse_terms()) {
        model.neighbours = 8;                       // these are swept, which is many times faster
    } else if (!objective.design().minds_grade()) { // a slope must be taken at a fine slant
        model.neighbours = std::min(model.neighbours, 16);
    }
    return model;
}

Objective narrowed(const Objective& objective, const Vertices& guide, double width) {
    if (width == infinity) {
        return objective;
    }
    Path outline{guide.front().cell};
    for (const Vertex vertex : guide) {
        if (norm(as_point(vertex.cell - outline.back())) > width / 8) {
            outline.push_back(vertex.cell);
        }
    }
    return objective.within(outline, width * objective.grid().cell_size());
}

} // namespace

/// Ties are shuffled, or even ground would be drawn from one corner.
bool Band::Ranked::operator<(const Ranked& other) const {
    const auto tie = [](Vertex of) { return Random(key_of(of.cell), of.stage).next(); };
    return total != other.total ? total < other.total : tie(vertex) < tie(other.vertex);
}

Band::Band(Objective objective, std::span<const Region> stops, const Vertices& guide, double total,
           const Ceiling& ceiling, double width, const Context& context)
    : m_objective(std::move(objective)), m_near(narrowed(m_objective, guide, width)),
      m_rough_steps(rough_steps_of(m_objective)), m_stops(stops), m_on_guide(guide.size()),
      m_stop_cells(stops.size()) {
    constexpr std::size_t guide_steps_a_side = 300;
    constexpr int widest_square = 32;
    while (m_square < widest_square && guide.size() / m_square > guide_steps_a_side) {
        m_square *= 2;
    }
    const std::vector<Progress> at_stops =
        progress_at_stops(m_objective, guide, stops.size(), total);
    std::vector<double> most_behind;
    std::vector<double> most_onward;
    for (std::size_t stage = 0; stage + 1 < stops.size(); ++stage) {
        const Progress& first = at_stops[stage - std::min(stage, stages_alike)];
        const Progress& last = at_stops[std::min(stage + 1 + stages_alike, stops.size() - 1)];
        m_ceilings.push_back(ceiling(last.cost - first.cost, last.length - first.length));
        most_behind.push_back(m_ceilings.back() - (total - last.cost));
        most_onward.push_back(m_ceilings.back() - first.cost);
    }
    std::vector<CachedRasterPtr> behind;
    parallel_for(2, context.threads(), [&](std::size_t side) {
        if (side == 0) {
            behind = totals_behind(m_near.model(), stops, most_behind, [&context](double share) {
                context.progress("surveying", share);
            });
        } else {
            m_onward = onward_totals(m_near.model(), stops, most_onward);
        }
    });
    for (std::size_t stage = 0; stage < behind.size(); ++stage) {
        flood(static_cast<int>(stage), guide, *behind[stage]->source(), context.threads());
    }
    for (const Vertex vertex : guide) { // rounding may have left it out
        m_bounds = m_bounds.joined(Window::of(vertex.cell));
    }
    m_cells.push_back({m_ceilings.front(), guide.front()});
    std::sort(m_cells.begin(), m_cells.end());
    for (std::size_t stop = 0; stop < stops.size(); ++stop) {
        m_stop_cells[stop].push_back({infinity, {stops[stop].first()}});
        std::sort(m_stop_cells[stop].begin(), m_stop_cells[stop].end());
    }
}

Band::Survey Band::survey(const Window& block, int stage, const RasterSource& behind) const {
    std::vector<double> totals = behind.values(block);
    const std::vector<double> ahead = m_onward[stage]->source()->values(block);
    std::transform(totals.begin(), totals.end(), ahead.begin(), totals.begin(), std::plus());
    Survey found;
    for (const Window& square : split_window(block, {m_square, m_square})) {
        Ranked best;
        for_each_cell(square, [&](Cell cell) {
            if (const double total = totals[block.offset(cell)]; total < best.total) {
                best = {total, {cell, stage}};
            }
        });
        if (best.total < infinity && best.total <= m_ceilings[stage]) {
            found.cells.push_back(best);
            found.bounds = found.bounds.joined(square);
        }
    }
    for (std::size_t side = 0; side < 2; ++side) {
        m_stops[stage + side].for_each_cell(block, [&](Cell cell) {
            if (const double total = totals[block.offset(cell)]; total < infinity) {
                found.stops[side].push_back({total, {cell, stage}});
            }
        });
    }
    return found;
}

/// Spreads from the guide block by block, so that a short route on a vast raster stays cheap.
void Band::flood(int stage, const Vertices& guide, const RasterSource& behind, int threads) {
    const Window all = m_objective.grid().window();
    std::unordered_set<std::uint64_t> seen;
    std::vector<Window> next;
    const auto add_round = [&](const Window& cells) {
        const Window near = cells.grown({3, 3}).clipped(all);
        for_each_cell(near.blocks(block_side), [&](Cell index) {
            if (seen.insert(key_of(index)).second) {
                const Cell corner{index.x * block_side, index.y * block_side};
                next.push_back(all.clipped(
                    {corner.x, corner.y, corner.x + block_side, corner.y + block_side}));
            }
        });
    };
    for (const Vertex vertex : std::ranges::equal_range(guide, stage, {}, &Vertex::stage)) {
        add_round(Window::of(vertex.cell));
    }
    // Another part of a place may have a band of its own.
    for (const Region& stop : m_stops.subspan(stage, 2)) {
        for (const Window& block : split_window(stop.bounds(), {block_side, block_side})) {
            if (stop.meets(block)) {
                add_round(block);
            }
        }
    }
    while (!next.empty()) {
        const std::vector<Window> blocks = std::exchange(next, {});
        std::vector<Survey> surveys(blocks.size());
        parallel_for(blocks.size(), threads, [&](std::size_t index) {
            surveys[index] = survey(blocks[index], stage, behind);
        });
        for (const Survey& found : surveys) {
            m_cells.insert(m_cells.end(), found.cells.begin(), found.cells.end());
            for (std::size_t side = 0; side < 2; ++side) {
                std::vector<Ranked>& cells = m_stop_cells[stage + side];
                cells.insert(cells.end(), found.stops[side].begin(), found.stops[side].end());
            }
            if (!found.cells.empty()) {
                m_bounds = m_bounds.joined(found.bounds);
                add_round(found.bounds);
            }
        }
    }
}

Vertex Band::draw(Random& random) const {
    constexpr std::size_t guides_alike =
        4; // the best cells, so many times the guide's, are equally likely
    return m_cells[draw_rank(m_cells.size(), 1 + guides_alike * m_on_guide / m_square, random)]
        .vertex;
}

Cell Band::draw_in(std::size_t stop, Random& random) const {
    return m_stop_cells[stop][draw_rank(m_stop_cells[stop].size(), 2, random)].vertex.cell;
}

} // namespace corridor
