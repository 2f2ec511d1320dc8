#include "search/model/terms.hpp"

#include "search/model/leg_heights.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace corridor {
namespace {

/// A term cannot be negative, so the ground is repriced at the least factor, and the term adds the
/// rest.
class Uphill : public ObjectiveTerm {
  public:
    Uphill(GradeTable table, CachedRasterPtr heights, CachedRasterPtr ground)
        : m_table(std::move(table)), m_heights(std::move(heights)), m_ground(std::move(ground)) {
        const auto [least, most] =
            std::ranges::minmax(m_table.rows(), {}, &GradeTable::Row::factor);
        m_least = least.factor;
        m_factor_varies = most.factor > m_least;
    }

    bool is_directed() const override { return true; }
    bool charges() const override { return true; }

    CachedRasterPtr repriced(CachedRasterPtr ground) const override {
        if (m_least == 1) {
            return ground;
        }
        return std::make_shared<CachedRaster>(
            computed_raster(ground->grid(),
                            [ground, factor = m_least](const Window& window, Plane<double> out) {
                                ground->read(window, out);
                                for_each_cell({0, 0, window.width(), window.height()},
                                              [&](Cell cell) {
                                                  out[cell] *= out[cell] < infinity ? factor : 1;
                                              });
                            }),
            ground->corridor());
    }

    double leg(const Leg& leg) const override {
        const Grid& grid = m_heights->grid();
        const Point along = leg.to - leg.from;
        LegHeights heights(*m_heights, leg);
        const int count = heights.steps();
        Point place = leg.from;
        double total = heights.is_in_void() ? infinity : 0;
        for (int index = 1; index <= count && total < infinity; ++index) {
            const Point next =
                index == count ? leg.to : leg.from + along * (static_cast<double>(index) / count);
            double ground = 0;
            if (m_factor_varies) {
                walk_segment(place, next, [&](Cell cell, double from, double to) {
                    ground +=
                        m_ground->at(cell) * grid.scale(cell.y).length(next - place) * (to - from);
                    return true;
                });
            }
            total += price(heights.rise_to(next), grid.distance(place, next), ground);

            place = next;
        }
        return total;
    }

    StepPricer step_pricer() const override {
        return [this, heights = std::vector<double>(tile_cells),
                costs = std::vector<double>(tile_cells)](const Window& cells,
                                                         std::span<const TileSteps> steps) mutable {
            m_heights->read_padded(cells, {heights.data(), tile_side});
            if (m_factor_varies) {
                m_ground->read_padded(cells, {costs.data(), tile_side});
            }
            for (const TileSteps& move : steps) {
                for (std::size_t sample = 1; sample < move.stencil.samples.size(); ++sample) {
                    add_to(move, sample, heights.data(), costs.data(), cells.top);
                }
            }
        };
    }

  private:
    double price(double rise, double run, double ground) const {
        const auto row = m_table.at(100 * rise / run);
        return row && ground < infinity
                   ? std::max(row->factor - m_least, 0.0) * ground + row->add * run
                   : infinity;
    }

    /// Adds the part of each step that ends at one of its samples.
    void add_to(const TileSteps& steps, std::size_t sample, const double* heights,
                const double* costs, int top) const {
        const Grid& grid = m_heights->grid();
        const auto& samples = steps.stencil.samples;
        const Point step =
            as_point(steps.stencil.move) * (1 / static_cast<double>(samples.size() - 1));
        const Point from = centre_of({}) + step * static_cast<double>(sample - 1);
        std::vector<Stencil::Share> pieces;
        if (m_factor_varies) {
            walk_segment(from, from + step, [&](Cell cell, double enter, double leave) {
                pieces.push_back({cell, leave - enter});
                return true;
            });
        }
        steps.for_each_row([&](Cell start, double* out, int count) {
            const auto row_of = [&](const double* values, Cell offset) {
                return values + tile_offset(start + offset);
            };
            std::array<double, tile_side> ground{};
            for (const auto& [cell, share] : pieces) {
                const double metres = share * grid.scale(top + start.y + cell.y).length(step);
                std::transform(ground.begin(), ground.begin() + count, row_of(costs, cell),
                               ground.begin(),
                               [metres](double sum, double cost) { return sum + cost * metres; });
            }
            const Point place = from + as_point({0, top + start.y});
            const double run = grid.distance(place, place + step);
            const auto height = [&](const HeightSample& at, int x) {
                return at.height(row_of(heights, at.under)[x], row_of(heights, at.other)[x]);
            };
            for (int x = 0; x < count; ++x) {
                out[x] += price(height(samples[sample], x) - height(samples[sample - 1], x), run,
                                ground[x]);
            }
        });
    }

    GradeTable m_table;
    CachedRasterPtr m_heights;
    CachedRasterPtr m_ground;
    double m_least = 1;
    bool m_factor_varies = false;
};

} // namespace

TermPtr uphill_term(GradeTable table, CachedRasterPtr heights, CachedRasterPtr ground) {
    return std::make_shared<Uphill>(std::move(table), std::move(heights), std::move(ground));
}

} // namespace corridor
