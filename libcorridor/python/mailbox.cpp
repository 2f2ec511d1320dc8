#include "mailbox.hpp"

#include "api/control.hpp"

#include <algorithm>
#include <utility>

namespace corridor::python {

std::string keyword_of(const std::string& name) {
    if (name == "--from" || name == "--to") {
        return name == "--from" ? "start" : "end"; // from is one of Python's own words
    }
    const bool is_option = name.starts_with("--");
    std::string keyword = name.substr(is_option ? 2 : 0);
    std::ranges::replace(keyword, '-', is_option ? '_' : '.');
    return keyword;
}

Listener Mailbox::listener(bool is_quiet) {
    const auto self = shared_from_this();
    return {[self](const std::string& text) { self->add(true, text); },
            [self, is_quiet](const std::string& text) {
                if (!is_quiet) {
                    self->add(false, text);
                }
            },
            [self](const std::string& stage, double share) {
                const std::scoped_lock lock(self->m_mutex);
                self->m_progress = {stage, share};
            }};
}

plan::Control Mailbox::control() {
    Listener hear = listener(false);
    return {.on_warning = std::move(hear.warn),
            .on_note = std::move(hear.inform),
            .on_progress = std::move(hear.progress),
            .stop = stop_token(),
            .wording = std::identity()};
}

std::vector<Mailbox::Message> Mailbox::take_messages() {
    const std::scoped_lock lock(m_mutex);
    return std::exchange(m_messages, {});
}

Mailbox::Progress Mailbox::take_progress() {
    const std::scoped_lock lock(m_mutex);
    return std::exchange(m_progress, std::nullopt);
}

void Mailbox::add(bool is_warning, const std::string& text) {
    Message message{is_warning, reworded(text, keyword_of)};
    const std::scoped_lock lock(m_mutex);
    m_messages.push_back(std::move(message));
}

} // namespace corridor::python
