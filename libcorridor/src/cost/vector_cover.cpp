#include "cost/cover.hpp"

#include "base/memory.hpp"
#include "base/parse.hpp"
#include "grid/burn.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>

namespace corridor {
namespace {

constexpr int side = 256;

/// A grid's square tiles, whose pages spill to disk beyond --memory. `Tile` is small when empty.
template <typename Tile> class Tiles {
  public:
    explicit Tiles(const Grid& grid)
        : m_across(static_cast<std::size_t>((grid.columns() + side - 1) / side)),
          m_rows(static_cast<std::size_t>((grid.rows() + side - 1) / side)) {}

    /// Calls visit(tile, y, span) for each tile along a run, in that tile's columns and rows.
    template <typename Visit> void change(int y, Span span, Visit visit) {
        std::vector<Tile>& tiles = m_rows[y / side];
        if (tiles.empty()) {
            tiles.resize(m_across);
        }
        for (int left = span.left / side * side; left < span.right; left += side) {
            visit(tiles[left / side], y % side,
                  Span{std::max(span.left - left, 0), std::min(span.right - left, side)});
        }
    }

    /// Calls visit(tile, corner, part) for the tiles of `window` that may have been changed. `part`
    /// is counted from the tile's corner.
    template <typename Visit> void read(const Window& window, Visit visit) const {
        for (const Window& part : split_window(window, {side, side})) {
            if (const std::vector<Tile>& tiles = m_rows[part.top / side]; !tiles.empty()) {
                const Cell corner{part.left / side * side, part.top / side * side};
                visit(tiles[part.left / side], corner, part.shifted(Cell{} - corner));
                checkpoint();
            }
        }
    }

  private:
    std::size_t m_across;
    std::vector<std::vector<Tile>> m_rows;
};

/// One penalty for every feature, so a bit for each cell.
class MaskCover : public Cover {
  public:
    MaskCover(const Grid& grid, double penalty) : m_tiles(grid), m_penalty(penalty) {}

    void add(int y, Span span) {
        m_tiles.change(y, span, [](Page& page, int row, Span bits) {
            if (!page) {
                page = allocate_page(side * side / 8);
                std::fill_n(words_of(page, 0), side * side / 64, 0);
                checkpoint();
            }
            for (int word = bits.left / 64; word * 64 < bits.right; ++word) {
                words_of(page, row)[word] |= mask_of(bits, word);
            }
        });
    }

    std::size_t find_runs(const Window& window, std::vector<Run>& runs) const override {
        m_tiles.read(window, [&](const Page& page, Cell corner, const Window& part) {
            for (int row = part.top; row < part.bottom && page; ++row) {
                for (int word = part.left / 64; word * 64 < part.right; ++word) {
                    append_bits(words_of(page, row)[word] & mask_of({part.left, part.right}, word),
                                corner + Cell{word * 64, row}, runs);
                }
            }
        });
        return 0;
    }

  private:
    static std::uint64_t* words_of(const Page& page, int row) {
        return static_cast<std::uint64_t*>(page.get()) + row * (side / 64);
    }

    /// The part of `bits` in one word, which it meets.
    static std::uint64_t mask_of(Span bits, int word) {
        constexpr std::uint64_t all = ~std::uint64_t{0};
        return (all << std::max(bits.left - word * 64, 0)) &
               (all >> std::max(word * 64 + 64 - bits.right, 0));
    }

    void append_bits(std::uint64_t bits, Cell start, std::vector<Run>& runs) const {
        while (bits != 0) {
            const int first = std::countr_zero(bits);
            const int end = first + std::countr_one(bits >> first);
            runs.push_back({start.y, {start.x + first, start.x + end}, m_penalty});
            bits &= ~mask_of({first, end}, 0);
        }
    }

    Tiles<Page> m_tiles;
    double m_penalty;
};

/// A penalty for each feature. Where several touch a cell, the greatest counts, or else their sum.
/// Runs are only appended until they are read, since features in no order would thrash a spilled
/// raster.
class FieldCover : public Cover {
  public:
    FieldCover(const Grid& grid, bool sums) : m_tiles(grid), m_sums(sums) {}

    void add(int y, Span span, float penalty) {
        m_tiles.change(y, span, [penalty](Strokes& strokes, int row, Span cells) {
            if (strokes.count % in_page == 0) {
                strokes.pages.push_back(allocate_page(in_page * sizeof(Stroke)));
            }
            strokes[strokes.count++] = {penalty, static_cast<std::uint8_t>(row),
                                        static_cast<std::uint8_t>(cells.left),
                                        static_cast<std::uint8_t>(cells.right - 1)};
        });
    }

    std::size_t find_runs(const Window& window, std::vector<Run>& runs) const override {
        m_tiles.read(window, [&](const Strokes& strokes, Cell corner, const Window& part) {
            if (strokes.count == 0) {
                return;
            }
            const std::vector<float> penalties = strokes.painted(part, m_sums);
            for (int row = part.top; row < part.bottom; ++row) {
                append_runs(&penalties[part.offset({part.left, row})], corner.y + row,
                            {corner.x + part.left, corner.x + part.right}, untouched, runs);
            }
        });
        return 0;
    }

  private:
    static constexpr float untouched = -std::numeric_limits<float>::infinity();
    static constexpr std::size_t in_page = 512;

    struct Stroke {
        float penalty;
        std::uint8_t row;
        std::uint8_t first;
        std::uint8_t last;
    };

    struct Strokes {
        std::vector<Page> pages;
        std::size_t count = 0;

        Stroke& operator[](std::size_t index) const {
            return static_cast<Stroke*>(pages[index / in_page].get())[index % in_page];
        }

        std::vector<float> painted(const Window& part, bool sums) const {
            std::vector<float> penalties(part.size(), untouched);
            for (std::size_t index = 0; index < count; ++index) {
                const Stroke stroke = (*this)[index];
                const Window cells =
                    part.clipped({stroke.first, stroke.row, stroke.last + 1, stroke.row + 1});
                for (int x = cells.left; x < cells.right && !cells.empty(); ++x) {
                    float& penalty = penalties[part.offset({x, stroke.row})];
                    penalty = sums && penalty != untouched ? penalty + stroke.penalty
                                                           : std::max(penalty, stroke.penalty);
                }
                if (index % in_page == 0) {
                    checkpoint();
                }
            }
            return penalties;
        }
    };

    Tiles<Strokes> m_tiles;
    bool m_sums;
};

void burn_with_buffer(const Shape& shape, double buffer, bool takes_touched, const Grid& grid,
                      const SpanSink& sink) {
    burn_touched(shape, grid.window(), sink);
    if (buffer > 0) {
        const auto burn = takes_touched ? burn_reached : burn_near;
        for_each_line(shape,
                      [&](const Line& line) { burn(line, buffer, grid, grid.window(), sink); });
    }
    checkpoint();
}

/// Calls add(y, span) for the cells of one region that another lacks.
template <typename Add>
void for_each_span_without(const Region& cells, const Region& hollow, Add add) {
    cells.for_each_span(cells.bounds(), [&](int y, Span span) {
        hollow.for_each_span({span.left, y, span.right, y + 1}, [&](int /*row*/, Span gap) {
            if (span.left < gap.left) {
                add(y, Span{span.left, gap.left});
            }
            span.left = gap.right;
        });
        if (span.left < span.right) {
            add(y, span);
        }
    });
}

/// A distance, in so many metres unless it names its own unit.
double parse_buffer(std::string_view text, double unit) {
    return parse_distance(text) * (to_number(text) ? unit : 1);
}

void check_fields(const VectorReader& reader, const Rule& rule, const Context& context) {
    const auto lacks = [&](const std::string& field, const char* purpose) {
        return field.empty() || reader.has_field(field)
                   ? ""
                   : fmt::format("{} has no field '{}' to take {} from. It has: {}.", reader.name(),
                                 field, purpose, fmt::join(reader.field_names(), ", "));
    };
    for (const std::string& problem :
         {lacks(rule.field, "penalties"), lacks(rule.buffer_field, "buffers"),
          lacks(rule.inner_field, "inner buffers"),
          lacks(rule.crossings ? rule.crossings->field : "", "crossing costs")}) {
        if (!problem.empty()) {
            throw DataError(problem);
        }
    }
    // Tables from before this column may have one of notes by its name.
    if (const std::string problem = lacks(rule.label, "labels"); !problem.empty()) {
        context.warn(fmt::format("{}: {}", rule.origin, problem));
    }
}

std::unique_ptr<Cover> burn_features(VectorReader& reader, const Rule& rule, const Grid& grid) {
    if (!rule.values.empty()) {
        throw DataError(fmt::format("{} is a map layer, and the column values is for rasters. Pick "
                                    "features in the column where.",
                                    reader.name()));
    }
    auto mask = rule.field.empty() && !rule.counts_each
                    ? std::make_unique<MaskCover>(grid, rule.penalty)
                    : nullptr;
    auto valued = mask ? nullptr : std::make_unique<FieldCover>(grid, rule.counts_each);
    auto hollow =
        rule.inner_buffer && !rule.counts_each ? std::make_unique<MaskCover>(grid, 0) : nullptr;
    reader.for_each_near(grid, rule.buffer, [&](Feature&& feature) {
        const double penalty = penalty_of(feature, rule, reader.name());
        const auto burn_outer = [&](const SpanSink& sink) {
            burn_with_buffer(feature.shape, buffer_of(feature, rule, reader.name()),
                             penalty == infinity &&
                                 rule.forbidden_buffer == ForbiddenBuffer::touched,
                             grid, sink);
        };
        const auto burn_inner = [&](const SpanSink& sink) {
            burn_with_buffer(feature.shape, inner_buffer_of(feature, rule, reader.name()), false,
                             grid, sink);
        };
        if (hollow) {
            burn_inner([&](int y, Span span) { hollow->add(y, span); });
        }
        if (mask) {
            burn_outer([&](int y, Span span) { mask->add(y, span); });
        } else {
            for_each_span_without(
                burnt_region(burn_outer),
                rule.inner_buffer && !hollow ? burnt_region(burn_inner) : Region(),
                [&](int y, Span span) { valued->add(y, span, static_cast<float>(penalty)); });
        }
    });
    std::unique_ptr<Cover> cover =
        mask ? std::unique_ptr<Cover>(std::move(mask)) : std::move(valued);
    return hollow ? hollow_cover(std::move(cover), std::move(hollow)) : std::move(cover);
}

} // namespace

double penalty_of(const Feature& feature, const Rule& rule, const std::string& file) {
    return rule.field.empty()
               ? rule.penalty
               : figure_in_field(feature, 0, rule.field, file, [&rule](std::string_view text) {
                     return rule.checked_penalty(text);
                 });
}

double buffer_of(const Feature& feature, const Rule& rule, const std::string& file) {
    return rule.buffer_field.empty()
               ? rule.buffer
               : figure_in_field(feature, 3, rule.buffer_field, file,
                                 [&rule](std::string_view text) {
                                     return parse_buffer(text, rule.buffer_unit);
                                 });
}

double inner_buffer_of(const Feature& feature, const Rule& rule, const std::string& file) {
    return rule.inner_field.empty()
               ? rule.inner_buffer.value_or(0)
               : figure_in_field(feature, 4, rule.inner_field, file,
                                 [&rule](std::string_view text) {
                                     return parse_buffer(text, rule.inner_unit);
                                 });
}

double greatest_buffer(const Context& context, const Rule& rule) {
    VectorReader reader(context, rule.features());
    double greatest = 0;
    while (const std::optional<Feature> feature = reader.next()) {
        try {
            greatest = std::max(greatest, buffer_of(*feature, rule, reader.name()));
        } catch (const DataError&) {
            continue; // it is refused later, if it is near enough to matter
        }
    }
    return greatest;
}

double figure_in_field(const Feature& feature, std::size_t index, const std::string& field,
                       const std::string& file,
                       const std::function<double(std::string_view)>& parse) {
    const std::string stated = as_text(feature.values.at(index));
    if (trimmed(stated).empty()) {
        throw DataError(fmt::format("{0}: feature {1} has no {2}. Fill it in, or leave such "
                                    "features out with the filter {2} IS NOT NULL.",
                                    file, feature.id, field));
    }
    try {
        return parse(stated);
    } catch (const UsageError& error) {
        throw DataError(
            fmt::format("{}: feature {}, field {}: {}.", file, feature.id, field, error.what()));
    }
}

std::unique_ptr<Cover> vector_cover(const Context& context, const Rule& rule, const Grid& grid,
                                    const std::string& other_filters) {
    VectorReader reader(context, rule.features());
    check_fields(reader, rule, context);
    std::unique_ptr<Cover> cover = burn_features(reader, rule, grid);
    const std::string file = reader.name();
    for (const std::string& finding : std::move(reader).near_misses(other_filters)) {
        context.warn(
            fmt::format("{}: in {}, the filter {} {}", rule.origin, file, rule.where, finding));
    }
    return cover;
}

} // namespace corridor
