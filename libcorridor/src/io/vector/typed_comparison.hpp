#pragma once

#include "io/gdal/gdal.hpp"
#include "io/vector/sql_tokens.hpp"

#include <functional>
#include <optional>

namespace corridor {

/// A comparison of a field with numbers or dates that formats would each make in their own way:
/// text with a number, or anything with a date. Here they are compared as numbers and as instants.
class TypedComparison {
  public:
    /// Nothing if the tokens are anything else. Throws UsageError if they can have no meaning.
    static std::optional<TypedComparison> of(sql::Tokens tokens, OGRFeatureDefnH fields);

    /// Nothing where the field is null, or cannot be put in order; then `warn` is told.
    std::optional<bool> holds_for(OGRFeatureH feature,
                                  const std::function<void(const std::string&)>& warn) const;

  private:
    TypedComparison() = default;

    bool is_equality() const;

    int m_field = -1;
    std::string m_sign; // in lower case
    bool m_is_negated = false;
    bool m_has_dates = false;
    std::vector<double> m_literals; // numbers, or seconds
};

} // namespace corridor
