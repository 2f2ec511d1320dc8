#include "search/tiled/way_tree.hpp"

namespace corridor {

Path WayTree::trace(Cell start) {
    constexpr std::size_t most_cells = 1'500'000; // on even ground, ways seldom merge
    if (m_cells > most_cells) {
        m_pieces.clear();
        m_cells = 0;
    }
    Traceback::Position position{start, m_traceback.total_at(start)};
    for (Piece** link = &m_first;; link = &(*link)->next) {
        const auto [entry, is_new] = m_pieces.try_emplace(position);
        Piece& piece = *(*link = &entry->second);
        if (is_new) {
            piece.cells.push_back(position.cell);
        }
        if (!is_new || !m_traceback.go_on(position, piece.cells)) {
            break;
        }
        m_cells += piece.cells.size();
    }
    Path path{start};
    for (const Piece* piece = m_first; piece != nullptr; piece = piece->next) {
        path.insert(path.end(), piece->cells.begin() + 1, piece->cells.end());
    }
    return path;
}

double WayTree::sum(std::size_t measure, const std::function<double(Cell, Cell)>& of_step) {
    std::vector<Piece*> unmeasured;
    Piece* piece = m_first;
    for (; piece != nullptr && !(measure < piece->sums.size() && piece->sums[measure]);
         piece = piece->next) {
        unmeasured.push_back(piece);
    }
    double total = piece != nullptr ? *piece->sums[measure] : 0;
    for (; !unmeasured.empty(); unmeasured.pop_back()) {
        Piece& next = *unmeasured.back();
        for (std::size_t at = 1; at < next.cells.size(); ++at) {
            total += of_step(next.cells[at - 1], next.cells[at]);
        }
        next.sums.resize(std::max(next.sums.size(), measure + 1));
        next.sums[measure] = total;
    }
    return total;
}

} // namespace corridor
