#include "fuzz.hpp"

#include "io/raster/text_grid.hpp"

void corridor::fuzz(std::string_view input) {
    start_gdal();
    // GDAL sees only a sound file, since its own parser is not what is tried here.
    const std::string path = "/vsimem/grid.asc";
    const std::string header = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n";
    store(path, header + (input.size() % 2 == 0 ? "1 2 3 4 5 6\n" : "1.5 2 3 4 5 6\n"));
    const Dataset grid(GDALOpen(path.c_str(), GA_ReadOnly));
    store(path, header + std::string(input));
    if (misread_word(grid.get(), "grid")) {
        require(TextGridCopy(grid.get(), "grid").open() != nullptr);
    }
}
