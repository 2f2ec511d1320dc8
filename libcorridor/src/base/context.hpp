#pragma once

#include <cstddef>
#include <functional>
#include <mutex>
#include <set>
#include <string>
#include <vector>

namespace corridor {

/// Hears what the library has to say. The defaults ignore it.
struct Listener {
    std::function<void(const std::string& message)> warn = [](const std::string&) {};
    std::function<void(const std::string& message)> inform = [](const std::string&) {};
    std::function<void(const std::string& stage, double share)> progress = [](const std::string&,
                                                                              double) {};
};

/// One run of a tool: its threads, its listener and the files that it has read. Thread-safe.
class Context {
  public:
    explicit Context(int threads = 1, Listener listener = {});

    int threads() const { return m_threads; }

    /// Whether a feature with a damaged shape is left out with a warning, instead of refused.
    bool skips_damaged() const { return m_skips_damaged; }
    void set_skips_damaged(bool skips) { m_skips_damaged = skips; }

    /// A message that was already given is dropped.
    void warn(const std::string& message) const;
    void inform(const std::string& message) const;
    void progress(const std::string& stage, double share) const;

    /// Protects a file from being replaced by an output of this context.
    void note_input(const std::string& path) const;
    std::vector<std::string> inputs() const;

  private:
    int m_threads;
    bool m_skips_damaged = false;
    Listener m_listener;
    mutable std::mutex m_mutex;
    mutable std::set<std::string> m_warnings;
    mutable std::set<std::string> m_inputs;
};

/// The processors that this process may run on, or as many as its cgroup's quota keeps busy.
int available_threads();

/// Runs task(0) to task(count - 1). If tasks throw, so does this, with the lowest one's exception.
void parallel_for(std::size_t count, int threads, const std::function<void(std::size_t)>& task);

/// The same on the context's threads, reporting progress as `stage`.
void parallel_for(std::size_t count, const Context& context, const std::string& stage,
                  const std::function<void(std::size_t)>& task);

} // namespace corridor
