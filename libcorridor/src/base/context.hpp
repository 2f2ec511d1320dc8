#pragma once

#include <corridor/grid/error.hpp>

#include <cstddef>
#include <functional>
#include <mutex>
#include <set>
#include <stop_token>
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
    explicit Context(int threads = 1, Listener listener = {}, std::stop_token stop = {});

    int threads() const { return m_threads; }
    const std::stop_token& stop_token() const { return m_stop; }

    /// Whether a feature with a damaged shape is left out with a warning, instead of refused.
    bool skips_damaged() const { return m_skips_damaged; }
    void set_skips_damaged(bool skips) { m_skips_damaged = skips; }

    /// For a part of the work, of which only the warnings are passed on, each after `prefix`.
    Context part(int threads, const std::string& prefix = "") const {
        return Context(threads, {.warn = [this, prefix](const std::string& message) {
                           warn(prefix + message);
                       }});
    }

    /// A message that was already given is dropped.
    void warn(const std::string& message) const;
    /// Those that have been given, without their secrets.
    std::vector<std::string> warnings() const;
    /// Counts these as given, without a word to the listener.
    void remember(const std::vector<std::string>& warnings) const;
    void inform(const std::string& message) const;
    void progress(const std::string& stage, double share) const;

    /// Protects a file from being replaced by an output of this context.
    void note_input(const std::string& path) const;
    std::vector<std::string> inputs() const;

  private:
    int m_threads;
    bool m_skips_damaged = false;
    Listener m_listener;
    std::stop_token m_stop;
    mutable std::mutex m_mutex;
    mutable std::set<std::string> m_warnings;
    mutable std::set<std::string> m_inputs;
};

/// Spans one call of the library. Within it, `checkpoint` heeds the context's stop token, on this
/// thread and on any that it gives tasks to. When the outermost ends, freed memory goes back to the
/// system.
class Job {
  public:
    explicit Job(const Context& context);
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;
    ~Job();

  private:
    const std::stop_token* m_outer;
};

/// Throws Stopped if the job is to stop, and keeps within the memory limit. It costs next to
/// nothing, so call it from any loop that may run for long.
void checkpoint();

/// Makes a task part of this thread's job, whichever thread runs it. It refers to `task`.
std::function<void(std::size_t)> within_job(const std::function<void(std::size_t)>& task);

inline constexpr int most_threads = 1024;

/// The processors that this process may run on, or as many as its cgroup's quota keeps busy.
int available_threads();

/// Runs task(0) to task(count - 1). If tasks throw, so does this, with the lowest one's exception.
void parallel_for(std::size_t count, int threads, const std::function<void(std::size_t)>& task);

/// The lowest index for which `task` returns true, or else `count`, as if they were tried in turn.
/// Spare threads try the next ones meanwhile, and are stopped at a `checkpoint` when one succeeds.
std::size_t first_success(std::size_t count, int threads,
                          const std::function<bool(std::size_t)>& task);

/// Gives each task a context of its own, with the threads of `context`, which hears the progress of
/// the first that is still running.
std::size_t first_success(std::size_t count, int threads, const Context& context,
                          const std::function<bool(std::size_t, const Context&)>& task);

/// Runs tasks on the context's threads, and reports their progress as `stage`.
void parallel_for(std::size_t count, const Context& context, const std::string& stage,
                  const std::function<void(std::size_t)>& task);

} // namespace corridor
