#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

namespace corridor {

/// An option's public name, without its dashes, and whether a request gives it.
struct Mention {
    const char* name = "";
    bool given = false;
};

/// A member of a request. It knows its name, so the rules on what combines and the tool that
/// declares it cannot spell it differently. It is true if it was given.
template <typename Value> class Parameter : public Mention {
  public:
    explicit Parameter(const char* called, Value usual = {})
        : Mention{called}, m_value(std::move(usual)) {}

    Parameter& operator=(Value value) {
        m_value = std::move(value);
        if constexpr (std::is_same_v<Value, bool>) {
            given = m_value;
        } else {
            given = true;
        }
        return *this;
    }

    template <typename Item> void push_back(Item item) {
        m_value.push_back(std::move(item));
        given = true;
    }

    explicit operator bool() const { return given; }
    /// What was given, or else the default.
    const Value& operator*() const { return m_value; }
    const Value* operator->() const { return &m_value; }
    std::optional<Value> if_given() const { return given ? std::optional(m_value) : std::nullopt; }

  private:
    Value m_value;
};

using Flag = Parameter<bool>;
using FileName = Parameter<std::string>;

// The rules on which options combine. Each throws UsageError.

void require(const Mention& option);
/// If `option` is given, none of `others` may be.
void exclude(const Mention& option, std::initializer_list<Mention> others);
/// None of `options` may be given unless `condition` holds; `what` names it.
void only_with(std::initializer_list<Mention> options, bool condition, const std::string& what);
void only_with(std::initializer_list<Mention> options, const Mention& needed);

/// For an argument that is no option, and that the tool has no use for.
[[noreturn]] void refuse_operand(const std::string& word);

} // namespace corridor
