#pragma once

#include "api/control.hpp"
#include "api/plain_data.hpp"
#include "api/site.hpp"
#include "stats/study.hpp"

namespace corridor {

/// A value that is worked out when it is first asked for. Copies share it, and threads may too.
template <typename Made> class OnDemand {
  public:
    template <typename Make>
    explicit OnDemand(Make make) : m_state(std::make_shared<State>(std::move(make))) {}

    const Made& get(const Context& context) const {
        const std::scoped_lock lock(m_state->mutex);
        if (!m_state->made) {
            m_state->made = m_state->make(context);
        }
        return *m_state->made;
    }
    bool is_made() const {
        const std::scoped_lock lock(m_state->mutex);
        return m_state->made.has_value();
    }

  private:
    struct State {
        explicit State(std::function<Made(const Context&)> maker) : make(std::move(maker)) {}

        std::function<Made(const Context&)> make;
        std::mutex mutex;
        std::optional<Made> made;
    };
    std::shared_ptr<State> m_state;
};

struct plan::Result::Contents {
    template <typename Part> using Named = std::vector<std::pair<std::string, Part>>;

    // The members after these two may refer to them.
    std::vector<std::shared_ptr<const Context>> contexts;
    std::vector<plan::Source> sources;

    Named<std::function<void(Output&)>> files; ///< by the tool's option; the main one is first
    Named<OnDemand<plan::Layer>> layers;
    Named<OnDemand<plan::Raster>> rasters;
    std::vector<std::string> input_layers; ///< those that it brings to another call
    std::vector<std::string> failures;
    std::size_t pairs_tried = 0;
    std::string crossing_rules; ///< the names of those of a cost surface

    /// Its site, opened again unless the result needs it anyway: that would keep its cells.
    std::function<plan::Site(const Context&)> site;
    /// What its map shows.
    std::function<std::shared_ptr<const Study>(const Context&)> picture;
    std::shared_ptr<const RouteSet> set;
    std::shared_ptr<const Study> study;
    std::optional<plan::AssessOptions> assessed; ///< for the study, whose routes are `sources`

    template <typename Make> void add_layer(const std::string& name, Make make) {
        layers.emplace_back(name, OnDemand<plan::Layer>(std::move(make)));
    }
    template <typename Make> void add_raster(const std::string& name, Make make) {
        rasters.emplace_back(name, OnDemand<plan::Raster>(std::move(make)));
    }
    /// Its files, layers and map. `shard` marks the file as one, unless it is empty.
    void add_routes(RouteSet routes, Metadata shard = {}, std::vector<corridor::Layer> more = {});
    /// Each is a warning too.
    void add_failures(std::vector<std::string> messages);

    /// Stages one of `files`; an empty name means the main one. Throws UsageError if there is none.
    void stage(const std::string& part, Output& output) const;
    /// Keeps the outputs of a context from replacing a file that has been read, also by `stage`.
    void protect_inputs(const Context& writing) const;
};

using Findings = plan::Result::Contents;

/// Runs one call. `site` is null if it has none.
plan::Result result_of(const plan::Site* site, const plan::Control& control,
                       const std::function<void(Findings&, const Context&)>& find);

/// The parts of two results as one, with the main file and the map of the first.
plan::Result joined(const plan::Result& first, const plan::Result& second);

/// The study, with the site that it reads from kept open.
std::shared_ptr<const Study> keeping(const plan::Site& site, std::shared_ptr<const Study> study);

/// What a map of a raster alone shows. `colours` is as in `Labels`.
std::shared_ptr<const Study> picture_of(CachedRasterPtr raster, CachedRasterPtr heights,
                                        std::optional<std::string> colours = {});

} // namespace corridor
