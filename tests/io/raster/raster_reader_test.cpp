#include "io/raster/raster_reader.hpp"
#include "io/raster/raster_writer.hpp"

#include <corridor/grid/error.hpp>

#include <gtest/gtest.h>

namespace corridor {
namespace {

TEST(RasterReader, NeverMixesAFileWithItsSuccessor) {
    const Context context;
    const std::string path = testing::TempDir() + "replaced-" + std::to_string(getpid()) + ".tif";
    const Grid grid(4, 1, {0, 10, 0, 10, 0, -10});
    const auto write = [&](double value) {
        const Context writer;
        Output output(writer, {.path = path, .creation_options = {"TILED=NO"}, .overwrite = true});
        write_raster(output, *stored_raster(grid, std::vector(4, value)), CellType::float32);
        output.commit();
    };
    write(1);
    const RasterSourcePtr raster = open_raster(context, {path});
    // Part of a strip keeps the first handle, so a whole strip needs the file opened again.
    const Window part{0, 0, 2, 1};
    EXPECT_EQ(raster->values(part), std::vector(2, 1.0));
    write(2);
    EXPECT_EQ(raster->values(part), std::vector(2, 1.0));
    EXPECT_THROW(raster->values(grid.window()), DataError);
    std::filesystem::remove(path);
}

} // namespace
} // namespace corridor
