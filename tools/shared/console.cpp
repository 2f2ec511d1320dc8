#include "shared/console.hpp"

#include "base/descriptor.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <tuple>

namespace corridor::tools {
namespace {

/// There is nowhere left to report that standard error failed.
void put(const char* text) noexcept { std::ignore = std::fputs(text, stderr); }

} // namespace

Listener Console::listener(bool quiet, bool force_progress) {
    m_terminal = speaks_to_terminal();
    Listener listener;
    listener.warn = [this](const std::string& message) { say(": warning: ", message.c_str()); };
    if (!quiet) {
        listener.inform = [this](const std::string& message) {
            end_progress();
            put((message + '\n').c_str());
        };
    }
    if (force_progress || (m_terminal && !quiet)) {
        listener.progress = [this](const std::string& stage, double share) {
            show_progress(stage, share);
        };
    }
    return listener;
}

void Console::error(const char* message, const char* hint) noexcept {
    say(": error: ", message);
    if (hint != nullptr) {
        say(": ", hint);
    }
}

void Console::say(const char* label, const char* message) noexcept {
    end_progress();
    std::ignore = std::fprintf(stderr, "%s%s%s\n", m_tool.c_str(), label, message);
}

void Console::end_progress() noexcept {
    if (std::exchange(m_bar_showing, false)) {
        put("\r\033[K");
    }
}

void Console::show_progress(const std::string& stage, double share) {
    const int step = m_terminal ? 1 : 5;
    const int percent = static_cast<int>(std::clamp(share, 0.0, 1.0) * 100) / step * step;
    if (stage == m_stage && percent == m_percent) {
        return;
    }
    m_stage = stage;
    m_percent = percent;
    if (m_terminal) {
        const std::string bar(static_cast<std::size_t>(percent / 4), '#');
        put(fmt::format("\r\033[K[{:.<25}] {:3}% {:.45}", bar, percent, stage).c_str());
        m_bar_showing = true;
    } else {
        put(fmt::format("{}: {}%\n", stage, percent).c_str());
    }
}

bool prints_to_terminal() { return isatty(STDOUT_FILENO) != 0; }

bool speaks_to_terminal() { return isatty(STDERR_FILENO) != 0; }

void print_result(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() ||
        std::fflush(stdout) != 0) {
        throw DataError(fmt::format("standard output: cannot write: {}.", describe_errno()));
    }
}

} // namespace corridor::tools
