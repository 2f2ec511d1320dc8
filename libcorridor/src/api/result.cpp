#include "api/result.hpp"

#include "base/secrets.hpp"
#include "files/route_file.hpp"
#include "files/route_layers.hpp"
#include "io/output/driver.hpp"
#include "plan/assessment.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor {
namespace {

template <typename Part> std::vector<std::string> part_names(const Findings::Named<Part>& parts) {
    std::vector<std::string> names;
    for (const auto& part : parts) {
        names.push_back(part.first);
    }
    return names;
}

template <typename Part>
const Part& part_named(const Findings::Named<Part>& parts, const std::string& name,
                       const char* kind) {
    for (const auto& part : parts) {
        if (part.first == name) {
            return part.second;
        }
    }
    throw UsageError(fmt::format(
        "the result has no {} '{}'. It has {}.", kind, name,
        parts.empty() ? "none" : fmt::format("{}", fmt::join(part_names(parts), ", "))));
}

template <typename Made>
const Made& made_under(const OnDemand<Made>& part, const plan::Control& control) {
    if (part.is_made()) {
        return part.get(Context());
    }
    const auto context = context_for(control);
    run_job(*context, control.wording, [&] { part.get(*context); });
    return part.get(*context);
}

std::shared_ptr<const Study> picture_of_routes(const RouteSet& set, const plan::Site& open,
                                               const Context& context) {
    const Site& site = open.contents().site;
    const auto colours =
        open.contents().inputs.cost.empty() ? std::optional<std::string>("") : std::nullopt;
    if (set.routes.empty()) {
        return picture_of(site.costs, site.heights, colours);
    }
    RouteSet named = set;
    named.name = "Network";
    for (Route& route : named.routes) {
        route.id = set.keeps_ids ? route.id : &route - named.routes.data() + 1;
    }
    return std::make_shared<Study>(assess_routes(site, {std::move(named)},
                                                 {.pricing = set.pricing.value_or(Pricing()),
                                                  .labels = {.colours = colours},
                                                  .skips_overlap = true,
                                                  .print = {Format::brief, std::nullopt}},
                                                 context));
}

} // namespace

void Findings::add_routes(RouteSet routes, Metadata shard, std::vector<corridor::Layer> more) {
    set = std::make_shared<const RouteSet>(std::move(routes));
    files.emplace_back(
        "output", [found = set, shard = std::move(shard), more = std::move(more)](Output& output) {
            if (!shard.empty() && choose_driver(output, DataKind::vector).name != "GPKG") {
                output.context().warn(
                    output.name() +
                    " cannot say which shard it is, so --merge will refuse it. Write a .gpkg.");
            }
            write_route_set(output, *found, shard, more);
        });
    files.emplace_back("bends", [found = set](Output& output) {
        write_layers(output, found->grid.crs(), {bend_layer(*found)});
    });
    std::vector<corridor::Layer> all = layers_of(*set);
    std::ranges::move(more, std::back_inserter(all));
    for (corridor::Layer& one : all) {
        const std::string name = input_layers.emplace_back(one.name);
        add_layer(name, [found = set, one = std::move(one)](const Context&) {
            return plain_layer(one, found->grid.crs());
        });
    }
    add_layer("bends", [found = set](const Context&) {
        return plain_layer(bend_layer(*found), found->grid.crs());
    });
    picture = [found = set, open = site](const Context& context) {
        const plan::Site opened = open(context);
        return keeping(opened, picture_of_routes(*found, opened, context));
    };
}

void Findings::add_failures(std::vector<std::string> messages) {
    failures = std::move(messages);
    for (const std::string& failure : failures) {
        contexts.back()->warn(failure);
    }
}

void Findings::stage(const std::string& part, Output& output) const {
    (part.empty() ? files.front().second : part_named(files, part, "part"))(output);
}

void Findings::protect_inputs(const Context& writing) const {
    for (const auto& context : contexts) {
        for (const std::string& path : context->inputs()) {
            writing.note_input(path);
        }
    }
}

plan::Result result_of(const plan::Site* site, const plan::Control& control,
                       const std::function<void(Findings&, const Context&)>& find) {
    const auto findings = std::make_shared<Findings>();
    if (site != nullptr) {
        findings->contexts.push_back(site->contents().context);
        findings->site = [inputs = site->contents().inputs](const Context& context) {
            return plan::Site(inputs, {.threads = context.threads(), .stop = context.stop_token()});
        };
    }
    const Context& context = *findings->contexts.emplace_back(context_for(control));
    run_job(context, control.wording, [&] { find(*findings, context); });
    for (std::string& failure : findings->failures) {
        failure = reworded(without_secrets(failure), control.wording);
    }
    return plan::Result(findings);
}

plan::Result joined(const plan::Result& first, const plan::Result& second) {
    const auto both = std::make_shared<Findings>(first.contents());
    const auto append = [&](auto member) {
        std::ranges::copy(second.contents().*member, std::back_inserter(*both.*member));
    };
    append(&Findings::contexts);
    append(&Findings::sources);
    append(&Findings::files);
    append(&Findings::layers);
    append(&Findings::rasters);
    return plan::Result(both);
}

std::shared_ptr<const Study> keeping(const plan::Site& site, std::shared_ptr<const Study> study) {
    const auto both = std::make_shared<std::pair<plan::Site, std::shared_ptr<const Study>>>(
        site, std::move(study));
    return {both, both->second.get()};
}

std::shared_ptr<const Study> picture_of(CachedRasterPtr raster, CachedRasterPtr heights,
                                        std::optional<std::string> colours) {
    return std::make_shared<Study>(
        Study{.inputs = assessment_inputs(std::move(raster), std::move(heights), {}),
              .labels = {.colours = std::move(colours)}});
}

namespace plan {

std::vector<std::string> Result::layer_names() const { return part_names(m_contents->layers); }

std::vector<std::string> Result::raster_names() const { return part_names(m_contents->rasters); }

const Layer& Result::layer(const std::string& name, const Control& control) const {
    return made_under(part_named(m_contents->layers, name, "layer"), control);
}

const Raster& Result::raster(const std::string& name, const Control& control) const {
    return made_under(part_named(m_contents->rasters, name, "raster"), control);
}

const std::vector<std::string>& Result::failures() const { return m_contents->failures; }

void Result::write(const std::string& path, const WriteOptions& options,
                   const Control& control) const {
    const auto context = context_for(control);
    run_job(*context, control.wording, [&] {
        Output output(*context,
                      {path, options.format, options.creation_options, options.layer_options,
                       options.overwrite, options.update, options.command});
        if (options.part.empty() && m_contents->set && !m_contents->rasters.empty() &&
            wants_raster(output)) {
            throw UsageError(fmt::format("{}: the routes are no raster. Give a part: {}.", path,
                                         fmt::join(raster_names(), " or ")));
        }
        m_contents->stage(options.part, output);
        m_contents->protect_inputs(*context);
        output.commit();
    });
}

} // namespace plan
} // namespace corridor
