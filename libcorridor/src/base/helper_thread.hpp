#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <thread>

namespace corridor {

/// A second thread for many short tasks in a row, for which starting a thread, or even waking
/// one, would take a large share of the time.
class HelperThread {
  public:
    HelperThread();
    HelperThread(const HelperThread&) = delete;
    HelperThread& operator=(const HelperThread&) = delete;
    ~HelperThread();

    /// Runs task(0) here and task(1) there. If both throw, the first exception is passed on.
    void share(const std::function<void(std::size_t)>& task);

  private:
    void serve();

    const std::function<void(std::size_t)>* m_task = nullptr; // null tells the thread to end
    std::exception_ptr m_failure;
    std::atomic<bool> m_busy = false;
    std::jthread m_thread;
};

} // namespace corridor
