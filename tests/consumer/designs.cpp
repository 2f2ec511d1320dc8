// Five alignments with a turn limit, and a road along the best, on synthetic rasters in memory.
// usage: designs FACILITY MAP.png

#include <corridor/report.hpp>

#include <cmath>
#include <fstream>
#include <iostream>

namespace plan = corridor::plan;

namespace {

constexpr int side = 120;

plan::Raster raster_of(const std::vector<float>& cells) {
    return {.cells = cells.data(),
            .columns = side,
            .rows = side,
            .transform = {500000, 25, 0, 2200000, 0, -25},
            .crs = "EPSG:32614"};
}

double number(const plan::Layer& layer, std::size_t feature, const std::string& field) {
    return std::get<double>(layer.at(feature, field));
}

} // namespace

int main(int argc, char** argv) try {
    if (argc != 3) {
        std::cerr << "usage: designs FACILITY MAP.png\n";
        return 2;
    }
    std::vector<float> costs;
    std::vector<float> heights;
    for (float row = 0; row < side; ++row) {
        for (float column = 0; column < side; ++column) {
            costs.push_back(300 + 150 * std::sin(column / 7) * std::cos(row / 5));
            heights.push_back(500 + 12 * std::sin(column / 15) + 9 * std::cos(row / 11));
        }
    }
    const plan::Control control{
        .on_warning = [](const std::string& message) { std::cerr << message << '\n'; }};
    const plan::Site site({.cost = raster_of(costs), .dem = raster_of(heights)}, control);

    const plan::Result found = plan::alternatives(
        site, {.from = corridor::Point{500110, 2199890}, .to = corridor::Point{502890, 2197110}},
        {.search = {.straighten = true, .design = {.max_turn = 30, .min_leg = 400}, .effort = 0.2},
         .routes = 5},
        control);
    for (std::size_t route = 0; route < found.routes().features.size(); ++route) {
        std::cout << "route " << number(found.routes(), route, "cost") << '\n';
    }
    const plan::Layer& bends = found.layer("bends");
    for (std::size_t bend = 0; bend < bends.features.size(); ++bend) {
        std::cout << "bend " << number(bends, bend, "deflection_deg") << '\n';
    }
    std::ofstream(argv[2], std::ios::binary) << plan::map_png(found);

    plan::Layer best = found.routes();
    best.features.resize(1);
    const plan::Result road =
        plan::profiles(site, best, {.design = {.facility = argv[1]}}, control);
    const plan::Feature& centre_line = road.routes().features.front();
    for (std::size_t vertex = 0; vertex < centre_line.z.size(); ++vertex) {
        const corridor::Point place = centre_line.lines.front()[vertex];
        std::cout << std::fixed << "level " << place.x << ' ' << place.y << ' '
                  << centre_line.z[vertex] << '\n';
    }
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
