#include "base/context.hpp"

#include "base/cgroup.hpp"
#include "base/memory.hpp"
#include "base/secrets.hpp"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <span>
#include <system_error>
#include <thread>
#include <utility>

namespace corridor {

namespace {

// Inner loops have no context, and passing one to each would slow them.
thread_local const std::stop_token* stop_of_job = nullptr;

} // namespace

Job::Job(const Context& context) : m_outer(std::exchange(stop_of_job, &context.stop_token())) {}

Job::~Job() {
    stop_of_job = m_outer;
    if (m_outer == nullptr) {
        release_freed_memory();
    }
}

void checkpoint() {
    if (stop_of_job != nullptr && stop_of_job->stop_requested()) {
        throw Stopped();
    }
    trim_resident_memory();
}

std::function<void(std::size_t)> within_job(const std::function<void(std::size_t)>& task) {
    return [&task, stop = stop_of_job](std::size_t index) {
        stop_of_job = stop;
        task(index);
        checkpoint(); // not before: other tasks may be waiting for this one
    };
}

Context::Context(int threads, Listener listener, std::stop_token stop)
    : m_threads(std::max(threads, 1)), m_listener(std::move(listener)), m_stop(std::move(stop)) {}

void Context::warn(const std::string& message) const {
    const std::scoped_lock lock(m_mutex);
    if (m_warnings.insert(message).second) {
        m_listener.warn(without_secrets(message));
    }
}

std::vector<std::string> Context::warnings() const {
    const std::scoped_lock lock(m_mutex);
    std::vector<std::string> given;
    given.reserve(m_warnings.size());
    for (const std::string& message : m_warnings) {
        given.push_back(without_secrets(message));
    }
    return given;
}

void Context::remember(const std::vector<std::string>& warnings) const {
    const std::scoped_lock lock(m_mutex);
    m_warnings.insert(warnings.begin(), warnings.end());
}

void Context::inform(const std::string& message) const {
    const std::scoped_lock lock(m_mutex);
    m_listener.inform(without_secrets(message));
}

void Context::progress(const std::string& stage, double share) const {
    const std::scoped_lock lock(m_mutex);
    m_listener.progress(stage, share);
}

void Context::note_input(const std::string& path) const {
    const std::scoped_lock lock(m_mutex);
    m_inputs.insert(path);
}

std::vector<std::string> Context::inputs() const {
    const std::scoped_lock lock(m_mutex);
    return {m_inputs.begin(), m_inputs.end()};
}

int available_threads() {
    cpu_set_t allowed;
    const int processors = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                               ? CPU_COUNT(&allowed)
                               : static_cast<int>(std::thread::hardware_concurrency());
    return std::max(1, std::min(processors, cgroup_processors().value_or(processors)));
}

void parallel_for(std::size_t count, int threads, const std::function<void(std::size_t)>& task) {
    std::atomic<std::size_t> next = 0;
    std::mutex mutex;
    std::size_t failed_task = count;
    std::exception_ptr failure;
    const auto work = [&, run = within_job(task)] {
        for (std::size_t index = next++; index < count; index = next++) {
            try {
                run(index);
            } catch (...) {
                next = count;
                const std::scoped_lock lock(mutex);
                if (index < failed_task) {
                    failed_task = index;
                    failure = std::current_exception();
                }
            }
        }
    };
    {
        std::vector<std::jthread> helpers;
        const std::size_t wanted = std::min(count, static_cast<std::size_t>(std::max(threads, 1)));
        try {
            while (helpers.size() + 1 < wanted) {
                helpers.emplace_back(work);
            }
        } catch (const std::system_error&) {
            // Fewer threads give the same result.
        }
        work();
    }
    if (failure) {
        std::rethrow_exception(failure);
    }
}

std::size_t first_success(std::size_t count, int threads,
                          const std::function<bool(std::size_t)>& task) {
    std::vector<std::stop_source> stops(count);
    const auto stop_from = [&](std::size_t first) {
        for (std::size_t index = first; index < count; ++index) {
            stops[index].request_stop();
        }
    };
    const std::stop_token* const outer = stop_of_job;
    const std::stop_callback with_the_job(outer != nullptr ? *outer : std::stop_token(),
                                          [&] { stop_from(0); });
    std::vector<char> has_ended(count); // with success, or with an error
    std::vector<std::exception_ptr> errors(count);
    parallel_for(count, threads, [&](std::size_t index) {
        const std::stop_token own = stops[index].get_token();
        stop_of_job = &own;
        try {
            checkpoint();
            has_ended[index] = task(index) ? 1 : 0;
        } catch (...) {
            errors[index] = std::current_exception();
            has_ended[index] = 1;
        }
        stop_of_job = outer;
        stop_from(has_ended[index] != 0 ? index + 1 : count);
    });
    const auto first =
        static_cast<std::size_t>(std::ranges::find(has_ended, 1) - has_ended.begin());
    if (first < count && errors[first]) {
        std::rethrow_exception(errors[first]);
    }
    return first;
}

std::size_t first_success(std::size_t count, int threads, const Context& context,
                          const std::function<bool(std::size_t, const Context&)>& task) {
    std::vector<std::atomic<bool>> has_failed(count);
    return first_success(count, threads, [&](std::size_t index) {
        const auto progress = [&](const std::string& stage, double share) {
            if (std::ranges::all_of(std::span(has_failed).first(index), std::identity())) {
                context.progress(stage, share);
            }
        };
        has_failed[index] = !task(index, Context(context.threads(), {.progress = progress}));
        return !has_failed[index];
    });
}

void parallel_for(std::size_t count, const Context& context, const std::string& stage,
                  const std::function<void(std::size_t)>& task) {
    std::mutex mutex;
    std::size_t done = 0;
    parallel_for(count, context.threads(), [&](std::size_t index) {
        task(index);
        const std::scoped_lock lock(mutex);
        context.progress(stage, static_cast<double>(++done) / static_cast<double>(count));
    });
}

} // namespace corridor
