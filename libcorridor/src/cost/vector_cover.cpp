#include "cost/cover.hpp"

#include "grid/burn.hpp"
#include "grid/memory.hpp"
#include "grid/parse.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>

#include <bit>

namespace corridor {
namespace {

/// Square tiles of a grid, each made when first written. They spill to disk beyond --memory.
template <typename Item, int side, int items_in_row> class Tiles {
  public:
    Tiles(const Grid& grid, Item blank)
        : m_across(static_cast<std::size_t>((grid.columns() + side - 1) / side)), m_blank(blank),
          m_rows(static_cast<std::size_t>((grid.rows() + side - 1) / side)) {}

    /// Calls visit(items, span) for each tile along a run, with the span counted from its left.
    template <typename Visit> void change(int y, Span span, Visit visit) {
        std::vector<Page>& tiles = m_rows[y / side];
        if (tiles.empty()) {
            tiles.resize(m_across);
        }
        for (int left = span.left / side * side; left < span.right; left += side) {
            Page& page = tiles[left / side];
            if (!page) {
                page = allocate_page(sizeof(Item) * items_in_row * side);
                std::fill_n(static_cast<Item*>(page.get()), items_in_row * side, m_blank);
                trim_resident_memory();
            }
            visit(static_cast<Item*>(page.get()) + y % side * items_in_row,
                  Span{std::max(span.left - left, 0), std::min(span.right - left, side)});
        }
    }

    /// Calls visit(items, y, left, span) for each row of each written tile in `window`.
    template <typename Visit> void read(const Window& window, Visit visit) const {
        for (const Window& part : split_window(window, {side, side})) {
            const std::vector<Page>& tiles = m_rows[part.top / side];
            if (tiles.empty() || !tiles[part.left / side]) {
                continue;
            }
            const auto* items = static_cast<const Item*>(tiles[part.left / side].get());
            const int left = part.left / side * side;
            for (int y = part.top; y < part.bottom; ++y) {
                visit(items + y % side * items_in_row, y, left,
                      Span{part.left - left, part.right - left});
            }
            trim_resident_memory();
        }
    }

  private:
    std::size_t m_across;
    Item m_blank;
    std::vector<std::vector<Page>> m_rows;
};

/// One penalty for every feature, so a bit for each cell.
class MaskCover : public Cover {
  public:
    MaskCover(const Grid& grid, double penalty) : m_bits(grid, 0), m_penalty(penalty) {}

    void add(int y, Span span) {
        m_bits.change(y, span, [](std::uint64_t* words, Span bits) {
            for (int word = bits.left / 64; word * 64 < bits.right; ++word) {
                words[word] |= mask_of(bits, word);
            }
        });
    }

    std::size_t find_runs(const Window& window, std::vector<Run>& runs) const override {
        m_bits.read(window, [&](const std::uint64_t* words, int y, int left, Span bits) {
            for (int word = bits.left / 64; word * 64 < bits.right; ++word) {
                for (std::uint64_t rest = words[word] & mask_of(bits, word); rest != 0;) {
                    const int first = std::countr_zero(rest);
                    const int end = first + std::countr_one(rest >> first);
                    runs.push_back(
                        {y, {left + word * 64 + first, left + word * 64 + end}, m_penalty});
                    rest &= ~mask_of({first, end}, 0);
                }
            }
        });
        return 0;
    }

  private:
    /// The part of `bits` in one word, which it meets.
    static std::uint64_t mask_of(Span bits, int word) {
        constexpr std::uint64_t all = ~std::uint64_t{0};
        return (all << std::max(bits.left - word * 64, 0)) &
               (all >> std::max(word * 64 + 64 - bits.right, 0));
    }

    Tiles<std::uint64_t, 256, 4> m_bits;
    double m_penalty;
};

/// A penalty for each feature. Where several touch a cell, the greatest counts.
class FieldCover : public Cover {
  public:
    explicit FieldCover(const Grid& grid) : m_penalties(grid, untouched) {}

    void add(int y, Span span, float penalty) {
        m_penalties.change(y, span, [penalty](float* row, Span cells) {
            for (int x = cells.left; x < cells.right; ++x) {
                row[x] = std::max(row[x], penalty);
            }
        });
    }

    std::size_t find_runs(const Window& window, std::vector<Run>& runs) const override {
        m_penalties.read(window, [&](const float* row, int y, int left, Span cells) {
            append_runs(row + cells.left, y, {left + cells.left, left + cells.right}, untouched,
                        runs);
        });
        return 0;
    }

  private:
    static constexpr float untouched = -std::numeric_limits<float>::infinity();
    Tiles<float, 64, 64> m_penalties;
};

void burn_with_buffer(const Shape& shape, double buffer, const Grid& grid, const SpanSink& sink) {
    burn_touched(shape, grid.window(), sink);
    if (buffer > 0) {
        for_each_part(shape, [&](const Line& part) {
            if (&part != &shape.points) {
                burn_near(part, buffer, grid, grid.window(), sink);
            }
        });
        for (const Point point : shape.points) {
            burn_near({point}, buffer, grid, grid.window(), sink);
        }
    }
    trim_resident_memory();
}

double penalty_of(const Feature& feature, const Rule& rule, const std::string& file) {
    const std::string stated = as_text(feature.values.at(0));
    if (trimmed(stated).empty()) {
        throw DataError(fmt::format("{0}: feature {1} has no {2}. Fill it in, or leave such "
                                    "features out with the filter {2} IS NOT NULL.",
                                    file, feature.id, rule.field));
    }
    try {
        return rule.checked_penalty(stated);
    } catch (const UsageError& error) {
        throw DataError(fmt::format("{}: feature {}, field {}: {}.", file, feature.id, rule.field,
                                    error.what()));
    }
}

} // namespace

std::unique_ptr<Cover> vector_cover(const Job& job, const Rule& rule, const Grid& grid) {
    VectorReader reader(job, rule.features());
    if (!rule.values.empty()) {
        throw DataError(fmt::format("{} is a map layer, and the column values is for rasters. Pick "
                                    "features in the column where.",
                                    reader.name()));
    }
    if (rule.field.empty()) {
        auto cover = std::make_unique<MaskCover>(grid, rule.penalty);
        const SpanSink sink = [&cells = *cover](int y, Span span) { cells.add(y, span); };
        reader.for_each_near(grid, rule.buffer, [&](Feature&& feature) {
            burn_with_buffer(feature.shape, rule.buffer, grid, sink);
        });
        return cover;
    }
    const std::vector<std::string> fields = reader.field_names();
    if (std::none_of(fields.begin(), fields.end(), [&](const std::string& field) {
            return lowercase(field) == lowercase(rule.field);
        })) {
        throw DataError(fmt::format("{} has no field '{}' to take penalties from. It has: {}.",
                                    reader.name(), rule.field, fmt::join(fields, ", ")));
    }
    auto cover = std::make_unique<FieldCover>(grid);
    reader.for_each_near(grid, rule.buffer, [&](Feature&& feature) {
        const auto penalty = static_cast<float>(penalty_of(feature, rule, reader.name()));
        burn_with_buffer(
            feature.shape, rule.buffer, grid,
            [&cells = *cover, penalty](int y, Span span) { cells.add(y, span, penalty); });
    });
    return cover;
}

} // namespace corridor
