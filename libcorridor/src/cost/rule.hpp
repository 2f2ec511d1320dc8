#pragma once

#include "base/context.hpp"
#include "cost/value_set.hpp"
#include "io/vector/vector_reader.hpp"
#include <corridor/plan/choices.hpp>

namespace corridor {

enum class Mode { add, multiply, set };

/// The cells that a buffer forbids. Any other buffer goes by their centres.
enum class ForbiddenBuffer {
    centres, ///< as in the rasters of release 0.1.0
    touched  ///< every cell that it covers any part of
};

/// One row of a rules table.
struct Rule {
    std::string name;
    std::string origin; ///< "rules.csv, row 3", for messages
    std::string source; ///< a path from the working folder
    std::string layer{};
    std::string where{};
    ValueSet values{};
    double penalty = 0;      ///< infinite if it forbids; unused if there is a `field`
    std::string field{};     ///< where each feature has its penalty; "value" for a raster
    bool is_inverse = false; ///< the penalty is one over what the field has
    double weight = 1;
    double buffer = 0; ///< ground metres; with a `buffer_field`, the greatest, once that is read
    std::string buffer_field{};
    double buffer_unit = 1;               ///< the metres in a figure of that field
    std::optional<double> inner_buffer{}; ///< the rule keeps so far from its features
    std::string inner_field{};
    double inner_unit = 1;
    bool counts_each = false; ///< feature, where several touch a cell
    Mode mode = Mode::add;
    PenaltyScale scale = PenaltyScale::paper;
    ForbiddenBuffer forbidden_buffer = ForbiddenBuffer::touched;

    /// What crossing its lines takes.
    struct Crossings {
        double cost = 0;
        std::string field{}; ///< where each feature has its cost instead
        double min_angle = 0;
        double approach = 0;
        double clearance = 0;
    };
    std::optional<Crossings> crossings{};
    std::string label{}; ///< the field that names a feature
    std::optional<double> uncertainty{};
    /// Why that cannot be read. Older tables may have notes there, so it counts only when needed.
    std::string uncertainty_fault{};

    bool may_forbid() const { return penalty == infinity || !field.empty(); }

    /// Applies a penalty, with its weight, to some costs.
    void apply(double amount, double* first, double* last) const;
    /// The source with its layer, as `open_raster` takes it.
    std::string raster() const { return layer.empty() ? source : source + "|layername=" + layer; }

    /// Opens the rule's features, each with five values: its penalty, its crossing cost, its label,
    /// its buffer and its inner one, as far as the rule takes those from fields.
    VectorRequest features() const;

    /// A stated penalty as the scale reads it: infinite if it forbids. Throws UsageError.
    double checked_penalty(double stated) const;
    double checked_penalty(std::string_view stated) const;
};

/// The share by which a weight may be off. Throws UsageError.
double parse_uncertainty(std::string_view text);

class Table;
struct TableLayout;
const TableLayout& rules_layout();

/// The rules of a table, in order. Opens none of their sources. Relative sources lie in `folder`.
std::vector<Rule> rules_of(const Context& context, const Table& table, const std::string& folder,
                           PenaltyScale scale);

/// From "SOURCE=PENALTY", as --layer takes it. Throws UsageError.
Rule parse_layer_rule(const std::string& text, PenaltyScale scale);

/// The label of one of a rule's features; empty if it has none.
inline std::string label_of(const Feature& feature) { return as_text(feature.values.at(2)); }

/// Whether the rule's source is a raster rather than a map layer.
bool has_raster_source(const Context& context, const Rule& rule);

} // namespace corridor
