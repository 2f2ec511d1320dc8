#include "base/helper_thread.hpp"

#include "base/context.hpp"

#include <chrono>

namespace corridor {
namespace {

void await(const std::atomic<bool>& flag, bool wanted) {
    const auto patience = std::chrono::steady_clock::now() + std::chrono::milliseconds(2);
    while (flag != wanted && std::chrono::steady_clock::now() < patience) {
        std::this_thread::yield();
    }
    flag.wait(!wanted);
}

void set(std::atomic<bool>& flag, bool value) {
    flag = value;
    flag.notify_one();
}

std::exception_ptr failure_of(const std::function<void(std::size_t)>& task, std::size_t index) {
    try {
        task(index);
    } catch (...) {
        return std::current_exception();
    }
    return nullptr;
}

} // namespace

HelperThread::HelperThread() : m_thread([this] { serve(); }) {}

HelperThread::~HelperThread() {
    m_task = nullptr;
    set(m_busy, true);
}

void HelperThread::serve() {
    for (await(m_busy, true); m_task != nullptr; await(m_busy, true)) {
        m_failure = failure_of(*m_task, 1);
        set(m_busy, false);
    }
}

void HelperThread::share(const std::function<void(std::size_t)>& task) {
    const auto there = within_job(task);
    m_task = &there;
    set(m_busy, true);
    const std::exception_ptr failure = failure_of(task, 0);
    await(m_busy, false);
    if (failure || m_failure) {
        std::rethrow_exception(failure ? failure : m_failure);
    }
}

} // namespace corridor
