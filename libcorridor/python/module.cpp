#include "api/result.hpp"
#include "base/secrets.hpp"
#include "mailbox.hpp"
#include "shared/tool.hpp"
#include "values.hpp"

#include <corridor/report.hpp>

#include <pybind11/stl.h>

namespace corridor::python {
namespace {

namespace py = pybind11;

using WithoutLock = py::call_guard<py::gil_scoped_release>;

tools::ToolMaker tool_named(const std::string& name) {
    static const std::map<std::string, tools::ToolMaker> makers{
        {"anneal", tools::anneal_tool},     {"bfs", tools::bfs_tool},
        {"buffer", tools::buffer_tool},     {"costraster", tools::costraster_tool},
        {"dijkstra", tools::dijkstra_tool}, {"network", tools::network_tool},
        {"profile", tools::profile_tool},   {"stats", tools::stats_tool}};
    return makers.at(name);
}

py::tuple declarations_of(const std::string& tool) {
    const tools::CommandLine line = tools::options_of(tool_named(tool));
    py::list options;
    for (const tools::Option& option : line.options()) {
        options.append(py::make_tuple(option.name, keyword_of("--" + option.name), option.metavar,
                                      reworded(option.help, keyword_of), option.choices,
                                      option.repeats, option.is_output, option.is_in_result));
    }
    return py::make_tuple(line.summary(), options);
}

/// The result, and the command that a file of it records.
std::pair<plan::Result, std::string> run_tool(const std::string& tool,
                                              const std::vector<std::string>& arguments,
                                              const std::vector<std::string>& unset,
                                              Mailbox& mailbox) {
    std::optional<std::pair<plan::Result, std::string>> taken;
    const tools::Host host{mailbox.stop_token(),
                           [&](const plan::Result& result, const std::string& command) {
                               taken.emplace(result, command);
                           },
                           unset};
    try {
        tools::invoke(
            tool_named(tool), arguments,
            [&](bool is_quiet, bool) { return mailbox.listener(is_quiet); }, host);
    } catch (const NoRouteError&) {
        // Where the tool writes the rest, that is the result, and its failures say what is missing.
        if (!taken || taken->first.contents().set->routes.empty()) {
            throw;
        }
    }
    return taken.value();
}

void add_errors(py::module_& module) {
    const auto add = [&](const char* name, const char* meaning, const py::handle& bases) {
        const std::string full = std::string("corridor.") + name;
        module.attr(name) = py::reinterpret_steal<py::object>(
            PyErr_NewExceptionWithDoc(full.c_str(), meaning, bases.ptr(), nullptr));
        return module.attr(name);
    };
    const py::object error = add("Error", "Any error of Corridor's.", PyExc_Exception);
    add("DataError", "An input is unusable, or reading or writing failed.", error);
    add("NoRouteError", "The inputs are valid, but no route was found.", error);
    add("UsageError", "The request is wrong, whatever the inputs hold.",
        py::make_tuple(error, py::handle(PyExc_ValueError)));
    // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 gives the signature
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        const auto set = [](const char* kind, const Error& cause) {
            PyErr_SetObject(py::module_::import("corridor._core").attr(kind).ptr(),
                            to_python(reworded(without_secrets(cause.what()), keyword_of)).ptr());
        };
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const UsageError& cause) {
            set("UsageError", cause);
        } catch (const DataError& cause) {
            set("DataError", cause);
        } catch (const NoRouteError& cause) {
            set("NoRouteError", cause);
        } catch (const Error& cause) {
            set("Error", cause);
        }
    });
}

void add_mailbox(py::module_& module) {
    py::class_<Mailbox, std::shared_ptr<Mailbox>>(module, "Mailbox")
        .def(py::init<>())
        .def("stop", &Mailbox::stop)
        .def("take_progress", &Mailbox::take_progress)
        .def("take_messages", [](Mailbox& mailbox) {
            py::list messages;
            for (const auto& [is_warning, text] : mailbox.take_messages()) {
                messages.append(py::make_tuple(is_warning, to_python(text)));
            }
            return messages;
        });
}

/// Runs `get` without the interpreter's lock, and converts what it gives with it.
template <typename Get> py::tuple converted(Get get) {
    const auto* made = [&] {
        const py::gil_scoped_release unlocked;
        return &get();
    }();
    return to_python(*made);
}

void add_results(py::module_& module) {
    using plan::Result;
    py::class_<Result>(module, "Result")
        .def("layer_names", &Result::layer_names)
        .def("raster_names", &Result::raster_names)
        .def("failures",
             [](const Result& result) {
                 py::list failures;
                 for (const std::string& failure : result.failures()) {
                     failures.append(to_python(reworded(failure, keyword_of)));
                 }
                 return failures;
             })
        .def("layer",
             [](const Result& result, const std::string& name, Mailbox& mailbox) {
                 return converted([&]() -> auto& { return result.layer(name, mailbox.control()); });
             })
        .def("raster",
             [](const Result& result, const std::string& name, Mailbox& mailbox) {
                 return converted(
                     [&]() -> auto& { return result.raster(name, mailbox.control()); });
             })
        .def("map_png",
             [](const Result& result, const std::string& title, Mailbox& mailbox) {
                 std::string png;
                 {
                     const py::gil_scoped_release unlocked;
                     png = plan::map_png(result, title, mailbox.control());
                 }
                 return py::bytes(png);
             })
        .def(
            "write",
            [](const Result& result, const std::string& path, const std::string& part,
               const std::string& format, const std::vector<std::string>& creation_options,
               const std::vector<std::string>& layer_options, bool overwrite, bool update,
               const std::string& command, Mailbox& mailbox) {
                result.write(
                    path,
                    {part, format, creation_options, layer_options, overwrite, update, command},
                    mailbox.control());
            },
            WithoutLock());
}

void add_sources(py::module_& module) {
    using plan::Source;
    py::class_<Source>(module, "Source")
        .def_static("of_raster", [](const py::dict& terms) { return Source(raster_from(terms)); })
        .def_static("of_layer", [](const py::dict& terms) { return Source(layer_from(terms)); })
        .def_static(
            "of_result", [](const plan::Result& result) { return Source(result); }, WithoutLock())
        .def("path",
             [](const Source& source, const std::string& name) { return path_of(source, name); });
}

} // namespace
} // namespace corridor::python

PYBIND11_MODULE(_core, module) { // NOLINT
    using namespace corridor::python;
    add_errors(module);
    add_mailbox(module);
    add_results(module);
    add_sources(module);
    module.attr("version") = CORRIDOR_VERSION;
    module.attr("no_file") = corridor::tools::no_file;
    module.def("declarations_of", declarations_of);
    module.def("run", [](const std::string& tool, const std::vector<std::string>& arguments,
                         const std::vector<std::string>& unset, Mailbox& mailbox) {
        const auto [result, command] = [&] {
            const pybind11::gil_scoped_release unlocked;
            return run_tool(tool, arguments, unset, mailbox);
        }();
        return pybind11::make_tuple(result, to_python(command));
    });
}
