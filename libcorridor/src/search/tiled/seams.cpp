#include "search/tiled/seams.hpp"

#include "grid/simd_rows.hpp"

namespace corridor {
namespace {

/// The tile whose record holds a side's seam.
Cell holder(Cell index, std::size_t side) { return side < 2 ? index : index + Seams::sides[side]; }

/// Lowers a line of a seam to a line of a tile; returns the least total that was lowered.
double lower(double* seam, const double* totals, int stride) {
    std::array<double, 4> least{infinity, infinity, infinity, infinity};
    for (int at = 0; at < tile_side; at += 4) {
        for (int lane = 0; lane < 4; ++lane) {
            const double total = totals[(at + lane) * stride];
            const double old = seam[at + lane];
            least[lane] = std::min(least[lane], total < old ? total : infinity);
            seam[at + lane] = std::min(total, old);
        }
    }
    return std::min(std::min(least[0], least[1]), std::min(least[2], least[3]));
}

} // namespace

Seams::Seams(const Tiling& tiling)
    : m_tiling(tiling), m_length(tiling.reach() * tile_side), m_record(2 * m_length + 2),
      m_page_indices{0, 0, tiling.all().right / page_side + 1, tiling.all().bottom / page_side + 1},
      m_pages(m_page_indices.size()) {}

const double* Seams::find(Cell index) const {
    const Page& page = m_pages[m_page_indices.offset({index.x / page_side, index.y / page_side})];
    return page ? static_cast<const double*>(page.get()) +
                      (index.y % page_side * page_side + index.x % page_side) * m_record
                : nullptr;
}

double* Seams::obtain(Cell index) {
    Page& page = m_pages[m_page_indices.offset({index.x / page_side, index.y / page_side})];
    if (!page) {
        const std::size_t values = page_side * page_side * m_record;
        page = allocate_page(values * sizeof(double));
        fill_values(static_cast<double*>(page.get()), values, infinity);
    }
    return const_cast<double*>(find(index));
}

const double* Seams::side(Cell index, std::size_t which) const {
    const double* record = find(holder(index, which));
    return record != nullptr ? record + which % 2 * m_length : nullptr;
}

bool Seams::has_finite(Cell index) const {
    for (std::size_t which = 0; which < sides.size(); ++which) {
        const double* seam = side(index, which);
        if (seam != nullptr && *std::min_element(seam, seam + m_length) < infinity) {
            return true;
        }
    }
    return false;
}

void Seams::prefetch(Cell index) const {
    constexpr int cache_line = 64 / sizeof(double);
    for (std::size_t which = 0; which < sides.size(); ++which) {
        const double* seam = side(index, which);
        for (int at = 0; seam != nullptr && at <= m_length; at += cache_line) {
            __builtin_prefetch(seam + at);
        }
    }
}

void Seams::copy_to(Tile& tile, Cell index) const {
    fill_values(tile.row(0), tile_cells, infinity);
    for (const std::size_t which : {0U, 2U, 1U, 3U}) {
        const double* seam = side(index, which);
        const int first = which < 2 ? 0 : m_tiling.stride();
        if (seam != nullptr && which % 2 == 0) {
            std::copy_n(seam, m_length, tile.row(first));
        }
        for (int line = 0; seam != nullptr && which % 2 == 1 && line < m_tiling.reach(); ++line) {
            double* column = &tile.total({first + line, 0});
            for (int y = 0; y < tile_side; ++y) {
                column[y * tile_side] = std::min(column[y * tile_side], *seam++);
            }
        }
    }
}

std::array<double, 4> Seams::copy_from(const Tile& tile, Cell index) {
    std::array<double, 4> least{};
    for (std::size_t which = 0; which < sides.size(); ++which) {
        double* seam = obtain(holder(index, which)) + which % 2 * m_length;
        const int first = which < 2 ? 0 : m_tiling.stride();
        least[which] = infinity;
        for (int line = first; line < first + m_tiling.reach(); ++line, seam += tile_side) {
            least[which] =
                std::min(least[which], which % 2 == 0
                                           ? lower(seam, tile.row(line), 1)
                                           : lower(seam, tile.row(0) + tile.slot(line), tile_side));
        }
    }
    return least;
}

void Seams::lower_meeting(const Seams& other, Cell index, const Tile& order, double& least,
                          Cell& cell) const {
    for (std::size_t which = 0; which < sides.size(); ++which) {
        const double* theirs = other.side(index, which);
        const double* ours = side(index, which);
        for (int at = 0; ours != nullptr && theirs != nullptr && at < m_length; ++at) {
            // In the order of cells, not of slots, so that ties go alike on every processor.
            const Cell place = which % 2 == 0 ? Cell{at % tile_side, at / tile_side}
                                              : Cell{at / tile_side, at % tile_side};
            const int slot = which % 2 == 0 ? place.y * tile_side + order.slot(place.x) : at;
            if (ours[slot] + theirs[slot] < least) {
                least = ours[slot] + theirs[slot];
                cell = m_tiling.origin(holder(index, which)) + place;
            }
        }
    }
}

} // namespace corridor
