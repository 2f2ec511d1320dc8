#pragma once

#include "cost/rule.hpp"
#include "grid/raster_source.hpp"

namespace corridor {

/// Cells of one row that a rule gives the same penalty: unweighted, and infinite if it forbids.
struct Run {
    int y = 0;
    Span span;
    double penalty = 0;
};

/// The cells of a grid that one rule touches. Safe to read from many threads.
class Cover {
  public:
    Cover() = default;
    Cover(const Cover&) = delete;
    Cover& operator=(const Cover&) = delete;
    virtual ~Cover() = default;

    /// Appends the runs inside `window`, which do not overlap. Returns how many of the window's
    /// cells the source says nothing about.
    virtual std::size_t find_runs(const Window& window, std::vector<Run>& runs) const = 0;

    /// Whether the source is a map layer.
    virtual bool has_features() const { return true; }
};

/// Reads and burns the rule's features now, and keeps only the cells. `other_filters` are
/// those of all the rules on its layer, which show the spellings that the table knows of.
std::unique_ptr<Cover> vector_cover(const Context& context, const Rule& rule, const Grid& grid,
                                    const std::string& other_filters);

/// The penalty of one of the rule's features; infinite if it forbids. `file` is for messages.
double penalty_of(const Feature& feature, const Rule& rule, const std::string& file);

/// The metres round one of the rule's features that it touches, and those that it leaves out.
double buffer_of(const Feature& feature, const Rule& rule, const std::string& file);
double inner_buffer_of(const Feature& feature, const Rule& rule, const std::string& file);
/// Of a rule whose buffers are in a field.
double greatest_buffer(const Context& context, const Rule& rule);

/// The runs of one cover, without the cells of another.
std::unique_ptr<Cover> hollow_cover(std::unique_ptr<Cover> outer, std::unique_ptr<Cover> hollow);

/// parse(text) of one of a feature's values, which is from `field`. Throws DataError.
double figure_in_field(const Feature& feature, std::size_t index, const std::string& field,
                       const std::string& file,
                       const std::function<double(std::string_view)>& parse);

/// Reads `source` window by window, when asked. It is the rule's raster, on its own grid.
std::unique_ptr<Cover> raster_cover(const Context& context, const Rule& rule,
                                    const RasterSourcePtr& source, const Grid& grid);

/// Appends a run for each section of `row` that has one penalty, other than `untouched`.
template <typename Penalty>
void append_runs(const Penalty* row, int y, Span columns, Penalty untouched,
                 std::vector<Run>& runs) {
    const Penalty* end = row + (columns.right - columns.left);
    for (const Penalty* at = row; at != end;) {
        const Penalty penalty = *at;
        const Penalty* next =
            std::find_if(at, end, [=](Penalty other) { return other != penalty; });
        if (penalty != untouched) {
            runs.push_back({y,
                            {columns.left + static_cast<int>(at - row),
                             columns.left + static_cast<int>(next - row)},
                            static_cast<double>(penalty)});
        }
        at = next;
    }
}

} // namespace corridor
