#pragma once

#include "base/context.hpp"

#include <corridor/plan.hpp>

namespace corridor::python {

/// "max_turn" for "--max-turn", and "corridor.bfs" for "corridor-bfs".
std::string keyword_of(const std::string& name);

/// What one call has to tell, kept until Python asks: the library's threads never run Python code.
class Mailbox : public std::enable_shared_from_this<Mailbox> {
  public:
    struct Message {
        bool is_warning = false;
        std::string text;
    };
    using Progress = std::optional<std::pair<std::string, double>>;

    /// Its messages name options as the tools do.
    Listener listener(bool is_quiet);
    plan::Control control();

    void stop() { m_stop.request_stop(); }
    std::stop_token stop_token() const { return m_stop.get_token(); }

    /// Those that have come since the last time.
    std::vector<Message> take_messages();
    /// The stage and its share, if they have changed since the last time.
    Progress take_progress();

  private:
    void add(bool is_warning, const std::string& text);

    std::stop_source m_stop;
    std::mutex m_mutex;
    std::vector<Message> m_messages;
    Progress m_progress;
};

} // namespace corridor::python
