#include "shared/signals.hpp"

#include "io/output/output.hpp"

#include <csignal>
#include <thread>
#include <tuple>

namespace corridor::tools {

void handle_signals() {
    std::ignore = std::signal(SIGPIPE, SIG_IGN);
    std::ignore = std::signal(SIGXFSZ, SIG_IGN);
    sigset_t fatal;
    sigemptyset(&fatal);
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
        // A signal that nohup or the shell ignores for us stays ignored.
        struct sigaction inherited {};
        if (sigaction(number, nullptr, &inherited) == 0 && inherited.sa_handler != SIG_IGN) {
            sigaddset(&fatal, number);
        }
    }
    pthread_sigmask(SIG_BLOCK, &fatal, nullptr);
    std::thread([fatal] {
        int number = 0;
        sigwait(&fatal, &number);
        abandon_outputs();
        pthread_sigmask(SIG_UNBLOCK, &fatal, nullptr);
        std::ignore = std::raise(number);
    }).detach();
}

} // namespace corridor::tools
