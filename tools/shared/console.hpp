#pragma once

#include "base/context.hpp"

#include <string_view>

namespace corridor::tools {

/// Messages and progress, on standard error.
class Console {
  public:
    void set_tool(std::string name) { m_tool = std::move(name); }

    /// Progress shows on a terminal, or if forced.
    Listener listener(bool quiet, bool force_progress);

    void error(const char* message, const char* hint = nullptr) noexcept;
    void end_progress() noexcept;

  private:
    void say(const char* label, const char* message) noexcept;
    void show_progress(const std::string& stage, double share);

    std::string m_tool;
    bool m_terminal = false;
    std::string m_stage;
    int m_percent = -1;
    bool m_bar_showing = false;
};

/// Whether a person is likely to read standard output, and standard error.
bool prints_to_terminal();
bool speaks_to_terminal();

/// Writes to standard output, or throws.
void print_result(std::string_view text);

} // namespace corridor::tools
