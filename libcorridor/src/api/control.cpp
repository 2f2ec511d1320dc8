#include "api/control.hpp"

#include "base/memory.hpp"
#include "base/secrets.hpp"
#include "io/gdal/held.hpp"

namespace corridor {
namespace {

/// The options and tools whose public names do not follow from their own.
const std::map<std::string, std::string, std::less<>>& unlike_names() {
    static const std::map<std::string, std::string, std::less<>> names{
        {"--of", "format"},
        {"--co", "creation_options"},
        {"--lco", "layer_options"},
        {"--memory", "plan::set_memory"},
        {"corridor-bfs", "plan::fewest_steps"},
        {"corridor-buffer", "plan::strip"},
        {"corridor-costraster", "plan::cost_surface"},
        {"corridor-profile", "plan::profiles"}};
    return names;
}

std::string public_name(const std::string& name) {
    if (const auto found = unlike_names().find(name); found != unlike_names().end()) {
        return found->second;
    }
    std::string member = name.substr(2);
    std::ranges::replace(member, '-', '_');
    return member;
}

/// The length of the option or tool that `text` begins with, or 0. A file's name goes on after it.
std::size_t length_of_name(std::string_view text) {
    constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyz0-";
    const std::size_t length = std::min(text.find_first_not_of(letters), text.size());
    const std::string_view word = text.substr(0, length);
    std::string_view rest = text.substr(length);
    rest.remove_prefix(rest.starts_with('.') ? 1 : 0);
    const bool is_name =
        (word.starts_with("--") && length > 2 && word[2] != '-') || unlike_names().contains(word);
    return is_name && (rest.empty() || rest.find_first_of(" ,;:)\n") == 0) ? length : 0;
}

template <typename Kind>
[[noreturn]] void throw_reworded(const Kind& error, const Wording& wording) {
    throw Kind(reworded(without_secrets(error.what()), wording));
}

} // namespace

std::string reworded(const std::string& message, const Wording& wording) {
    const std::string text = with_held_names(message);
    std::string result;
    for (std::size_t at = 0; at < text.size();) {
        const bool begins_word = at == 0 || text[at - 1] == ' ' || text[at - 1] == '(';
        const std::size_t length =
            begins_word ? length_of_name(std::string_view(text).substr(at)) : 0;
        if (length > 0) {
            const std::string name = text.substr(at, length);
            const std::string word = wording ? wording(name) : public_name(name);
            const std::string_view rest = std::string_view(text).substr(at + length);
            // Neither "via <via>" nor "the start (start)" needs the word twice.
            if (rest.starts_with(" <" + word + '>')) {
                ++at;
            } else if (result.ends_with(word + " (") && rest.starts_with(')')) {
                result.resize(result.size() - 2);
                ++at;
            } else {
                result += word;
            }
        } else {
            result += text[at];
        }
        at += std::max<std::size_t>(length, 1);
    }
    return result;
}

std::shared_ptr<const Context> context_for(const plan::Control& control) {
    Listener listener;
    const auto relay = [&control](const auto& hear, auto& target) {
        if (hear) {
            target = [hear, wording = control.wording](const std::string& message) {
                hear(reworded(message, wording));
            };
        }
    };
    relay(control.on_warning, listener.warn);
    relay(control.on_note, listener.inform);
    if (control.on_progress) {
        listener.progress = control.on_progress;
    }
    const auto context = std::make_shared<Context>(
        control.threads > 0 ? std::min(control.threads, most_threads) : available_threads(),
        std::move(listener), control.stop);
    context->set_skips_damaged(control.skip_damaged);
    return context;
}

void run_job(const Context& context, const Wording& wording, const std::function<void()>& work) {
    try {
        const Job job(context);
        checkpoint();
        work();
    } catch (const UsageError& error) {
        throw_reworded(error, wording);
    } catch (const DataError& error) {
        throw_reworded(error, wording);
    } catch (const NoRouteError& error) {
        throw_reworded(error, wording);
    }
}

void plan::set_memory(std::size_t bytes) { set_memory_limit(bytes); }

} // namespace corridor
