#include "cost/cover.hpp"

namespace corridor {
namespace {

class HollowCover : public Cover {
  public:
    HollowCover(std::unique_ptr<Cover> outer, std::unique_ptr<Cover> hollow)
        : m_outer(std::move(outer)), m_hollow(std::move(hollow)) {}

    bool has_features() const override { return m_outer->has_features(); }

    std::size_t find_runs(const Window& window, std::vector<Run>& runs) const override {
        std::vector<Run> found;
        m_hollow->find_runs(window, found);
        std::vector<char> is_kept(found.empty() ? 0 : window.size(), 1);
        for (const Run& run : found) {
            std::fill_n(&is_kept[window.offset({run.span.left, run.y})],
                        run.span.right - run.span.left, 0);
        }
        if (is_kept.empty()) {
            return m_outer->find_runs(window, runs);
        }
        found.clear();
        const std::size_t beyond = m_outer->find_runs(window, found);
        for (const Run& run : found) {
            const std::size_t first = runs.size();
            append_runs(&is_kept[window.offset({run.span.left, run.y})], run.y, run.span, char{0},
                        runs);
            for (Run& part : std::span(runs).subspan(first)) {
                part.penalty = run.penalty;
            }
        }
        return beyond;
    }

  private:
    std::unique_ptr<Cover> m_outer;
    std::unique_ptr<Cover> m_hollow;
};

} // namespace

std::unique_ptr<Cover> hollow_cover(std::unique_ptr<Cover> outer, std::unique_ptr<Cover> hollow) {
    return std::make_unique<HollowCover>(std::move(outer), std::move(hollow));
}

} // namespace corridor
