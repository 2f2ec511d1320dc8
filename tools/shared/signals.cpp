#include "shared/tool.hpp"

#include "io/output/output.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <thread>
#include <tuple>

namespace corridor::tools {
namespace {

/// The usual ones that end a process, but for those of a crash and the profilers' own.
constexpr std::array fatal_signals{SIGINT,  SIGTERM, SIGHUP,    SIGQUIT, SIGXCPU, SIGUSR1,
                                   SIGUSR2, SIGALRM, SIGVTALRM, SIGPWR,  SIGIO};

std::atomic<pthread_t>& waiting_thread() {
    static constinit std::atomic<pthread_t> thread{};
    return thread;
}

/// Runs only on threads that a library started before main, as OpenBLAS does under GDAL. They do
/// not block the signal, and it would kill the process there with nothing cleaned up.
void pass_on(int number) { pthread_kill(waiting_thread(), number); }

} // namespace

void handle_signals() {
    std::ignore = std::signal(SIGPIPE, SIG_IGN);
    std::ignore = std::signal(SIGXFSZ, SIG_IGN);
    sigset_t fatal;
    sigemptyset(&fatal);
    for (const int number : fatal_signals) {
        // A signal that nohup or the shell ignores for us stays ignored.
        struct sigaction inherited {};
        if (sigaction(number, nullptr, &inherited) == 0 && inherited.sa_handler != SIG_IGN) {
            sigaddset(&fatal, number);
        }
    }
    pthread_sigmask(SIG_BLOCK, &fatal, nullptr);
    std::thread waiter([fatal] {
        int number = 0;
        sigwait(&fatal, &number);
        abandon_outputs();
        std::ignore = std::signal(number, SIG_DFL);
        sigset_t caught;
        sigemptyset(&caught);
        sigaddset(&caught, number);
        pthread_sigmask(SIG_UNBLOCK, &caught, nullptr);
        std::ignore = std::raise(number);
    });
    waiting_thread() = waiter.native_handle();
    waiter.detach();
    for (const int number : fatal_signals) {
        if (sigismember(&fatal, number) == 1) {
            std::ignore = std::signal(number, pass_on);
        }
    }
}

} // namespace corridor::tools
