#include <corridor/search/cheapest_route.hpp>

#include <iomanip>
#include <iostream>

int main(int argc, char** argv) try {
    if (argc != 6) {
        std::cerr << "usage: consumer COST FROM_X FROM_Y TO_X TO_Y\n";
        return 2;
    }
    const corridor::PricedRoute route = corridor::cheapest_route(
        corridor::CostRaster(argv[1]), {std::stod(argv[2]), std::stod(argv[3])},
        {std::stod(argv[4]), std::stod(argv[5])});
    std::cout << std::setprecision(12) << route.cost << '\n';
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
