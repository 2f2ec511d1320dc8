#include "cost/breach.hpp"

#include "geos/contact.hpp"
#include "grid/burn.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <numbers>
#include <unordered_set>

namespace corridor {
namespace {

using Cells = std::vector<Cell>;

/// A rule on a map layer that sets cells to a passable cost.
struct Opener {
    const Rule* rule = nullptr;
    Region cells;
};

/// The cells that a cover forbids, or else those that it gives a cost, in the blocks that matter.
Region cells_of(const Cover& cover, bool forbidden, const std::vector<Window>& blocks) {
    Region::Builder cells;
    std::vector<Run> runs;
    for (const Window& block : blocks) {
        runs.clear();
        cover.find_runs(block, runs);
        for (const Run& run : runs) {
            if ((run.penalty == infinity) == forbidden) {
                cells.add(run.y, run.span);
            }
        }
    }
    return cells.build();
}

/// The cells joined to `seed`, by sides or corners, through those that `takes` takes once each.
template <typename Takes> Cells flood(Cell seed, Takes takes) {
    constexpr std::size_t most = 100'000;
    Cells cells;
    if (takes(seed)) {
        cells.push_back(seed);
    }
    for (std::size_t next = 0; next < cells.size() && next < most; ++next) {
        for_each_cell(Window::of(cells[next]).grown({1, 1}), [&](Cell cell) {
            if (takes(cell)) {
                cells.push_back(cell);
            }
        });
    }
    return cells;
}

/// One forbidding rule's features, where later rules have opened their cells.
class Barrier {
  public:
    Barrier(const Context& context, const Rule& rule, const Grid& grid, Region forbidden,
            Region opened)
        : m_context(context), m_grid(grid), m_forbidden(std::move(forbidden)),
          m_opened(std::move(opened)) {
        VectorReader reader(context, rule.features());
        reader.for_each_near(grid, 0, [&](Feature&& feature) {
            if (penalty_of(feature, rule, reader.name()) == infinity) {
                add(std::move(feature.shape));
            }
        });
    }

    /// Each group of opened cells that lets a route across, away from any true crossing.
    std::vector<Cells> breaches(const std::vector<Opener>& openers) {
        if (m_edges.empty()) {
            return {};
        }
        const Region bridged = bridged_cells(openers);
        std::unordered_set<std::uint64_t> seen;
        const auto takes = [&](Cell cell) {
            return m_opened.contains(cell) && !bridged.contains(cell) &&
                   seen.insert(key_of(cell)).second;
        };
        std::vector<Cells> found;
        for (const bool of_lines : {true, false}) {
            (of_lines ? m_line_cells : m_ring_cells)
                .build()
                .for_each_cell(m_opened.bounds(), [&](Cell seed) {
                    Cells cells = flood(seed, takes);
                    if (!cells.empty() &&
                        (of_lines || (joins_two_banks(cells) && !enters(cells)))) {
                        found.push_back(std::move(cells));
                    }
                });
        }
        return found;
    }

  private:
    void add(Shape shape) {
        for (const Line& line : shape.lines) {
            add_edges(line, m_line_cells);
        }
        for (Polygon& polygon : shape.polygons) {
            const std::size_t before = m_edges.size();
            for (const Line& ring : polygon) {
                add_edges(ring, m_ring_cells);
            }
            if (m_edges.size() > before) {
                m_polygons.push_back(std::move(polygon));
            }
        }
    }

    void add_edges(const Line& line, Region::Builder& cells) {
        for (std::size_t index = 1; index < line.size(); ++index) {
            const Line edge{line[index - 1], line[index]};
            bool near = false;
            burn_line(edge, m_opened.bounds().grown({1, 1}), [&](int y, Span span) {
                if (m_opened.meets(Window{span.left, y, span.right, y + 1}.grown({1, 1}))) {
                    cells.add(y, span);
                    near = true;
                }
            });
            if (near && edge[0] != edge[1]) {
                m_edges.push_back(edge);
            }
        }
    }

    /// The cells that a true crossing accounts for. The more oblique it is, the more it opens.
    void burn_bridge(const Line& edge, const Crossing& crossing, double buffer,
                     const SpanSink& sink) const {
        const CellScale& scale = m_grid.scale(index_of(crossing.place.y));
        const double diagonal = std::max(scale.length({1, 1}), scale.length({1, -1}));
        const double sine = std::sin(crossing.angle.value_or(90) * std::numbers::pi / 180);
        const Point along = edge[1] - edge[0];
        const Point end = crossing.place + along * (crossing.length / scale.length(along));
        burn_near({crossing.place, end}, (buffer + diagonal) * (1 + 1 / std::max(sine, 0.02)),
                  m_grid, m_opened.bounds(), sink);
    }

    Region bridged_cells(const std::vector<Opener>& openers) {
        const RouteIndex index(m_edges, m_grid);
        Region::Builder cells;
        const SpanSink sink = [&](int y, Span span) { cells.add(y, span); };
        for (const Opener& opener : openers) {
            const Rule& rule = *opener.rule;
            VectorReader reader(m_context, rule.features());
            reader.for_each_near(m_grid, rule.buffer, [&](Feature&& feature) {
                if (penalty_of(feature, rule, reader.name()) == infinity) {
                    return;
                }
                const double buffer = buffer_of(feature, rule, reader.name());
                // A point that marks a bridge is seldom exactly on the line.
                const double radius = std::max(buffer, m_grid.cell_size() / 4);
                note_vertices(feature.shape);
                for (const Contact& contact : index.contacts(std::move(feature.shape), radius)) {
                    for (const Crossing& crossing : contact.crossings) {
                        burn_bridge(m_edges[contact.route], crossing, buffer, sink);
                    }
                }
            });
        }
        return cells.build();
    }

    void note_vertices(const Shape& shape) {
        for_each_vertex(shape, [&](Point point) {
            if (!m_polygons.empty() && m_opened.contains(cell_at(point))) {
                m_vertices.emplace(key_of(cell_at(point)), point);
            }
        });
    }

    /// Whether the free ground beside `cells` is in several parts. A road along a lake has one.
    bool joins_two_banks(const Cells& cells) const {
        std::unordered_set<std::uint64_t> banks;
        Cell any;
        for (const Cell cell : cells) {
            for_each_cell(Window::of(cell).grown({1, 1}).clipped(m_grid.window()), [&](Cell next) {
                if (!m_forbidden.contains(next)) {
                    banks.insert(key_of(next));
                    any = next;
                }
            });
        }
        flood(any, [&](Cell cell) { return banks.erase(key_of(cell)) > 0; });
        return !banks.empty();
    }

    /// Whether an opening feature lies in a polygon there, as a bridge drawn short of the banks.
    bool enters(const Cells& cells) const {
        for (const Cell cell : cells) {
            const auto [first, last] = m_vertices.equal_range(key_of(cell));
            for (auto vertex = first; vertex != last; ++vertex) {
                if (std::any_of(m_polygons.begin(), m_polygons.end(), [&](const Polygon& polygon) {
                        return encloses(polygon, vertex->second);
                    })) {
                    return true;
                }
            }
        }
        return false;
    }

    const Context& m_context;
    const Grid& m_grid;
    Region m_forbidden;
    Region m_opened;
    std::vector<Line> m_edges; // of two vertices each
    std::vector<Polygon> m_polygons;
    Region::Builder m_line_cells;
    Region::Builder m_ring_cells;
    std::multimap<std::uint64_t, Point> m_vertices; // of opening features, by cell
};

void warn_of(const std::vector<Cells>& breaches, const Rule& barrier,
             const std::vector<Opener>& openers, const CostModel& model, const Context& context) {
    std::map<const Rule*, std::vector<std::string>> places;
    for (const Cells& cells : breaches) {
        // A later rule, or a void of the DEM, may have closed it again.
        const auto open = std::find_if(cells.begin(), cells.end(), [&](Cell cell) {
            double cost = 0;
            model.evaluate(Window::of(cell), {&cost, 1});
            return cost < infinity;
        });
        for (const Opener& opener : openers) {
            if (open != cells.end() && opener.cells.contains(*open)) {
                places[opener.rule].push_back(model.grid().describe(*open));
                break;
            }
        }
    }
    for (auto& [rule, all] : places) {
        constexpr std::size_t most = 10;
        const std::size_t count = all.size();
        all.resize(std::min(count, most));
        context.warn(fmt::format(
            "{}: the rule '{}' opens a way across '{}', which is forbidden, where it does not "
            "cross "
            "it: at {}{}. Use finer cells or a smaller buffer, or give the mode set only to the "
            "bridges.",
            rule->origin, rule->name, barrier.name, fmt::join(all, "; "),
            count > most ? fmt::format("; and {} more places", count - most) : ""));
    }
}

} // namespace

void warn_of_breaches(const Context& context, const CostModel& model) {
    const std::vector<Rule>& rules = model.rules();
    const auto first_barrier = std::ranges::find_if(rules, &Rule::may_forbid);
    const std::vector<Window> blocks = split_window(model.grid().window(), {256, 256});
    std::vector<Opener> openers; // the rules after the one in hand
    Region set;
    for (auto index = std::ssize(rules); index-- > first_barrier - rules.begin();) {
        const Rule& rule = rules[index];
        const Cover& cover = model.cover(index);
        if (!cover.has_features()) {
            continue;
        }
        if (rule.may_forbid() && !set.empty()) {
            std::vector<Window> near;
            std::ranges::copy_if(blocks, std::back_inserter(near), [&](const Window& block) {
                return set.meets(block.grown({1, 1}));
            });
            Region forbidden = cells_of(cover, true, near);
            if (Region opened = set.within(forbidden); !opened.empty()) {
                Barrier barrier(context, rule, model.grid(), std::move(forbidden),
                                std::move(opened));
                warn_of(barrier.breaches(openers), rule, openers, model, context);
            }
        }
        if (rule.mode == Mode::set && rule.penalty < infinity) {
            openers.push_back({&rule, cells_of(cover, false, blocks)});
            Region::Builder all;
            all.add(set);
            all.add(openers.back().cells);
            set = all.build();
        }
    }
}

} // namespace corridor
