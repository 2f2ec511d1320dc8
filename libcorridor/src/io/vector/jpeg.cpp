#include "io/vector/jpeg.hpp"

#include "io/gdal/gdal.hpp"
#include "io/gdal/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace corridor {

std::string jpeg_data_url(const std::vector<Colour>& pixels, int width, int quality) {
    start_gdal();
    const GdalErrors errors("the report's map");
    const auto check = [&](bool succeeded) {
        errors.check(succeeded, "cannot be compressed", "Check that GDAL has its JPEG driver.");
    };
    const int height = static_cast<int>(std::ssize(pixels) / width);
    const Dataset picture(
        GDALCreate(GDALGetDriverByName("MEM"), "", width, height, 3, GDT_Byte, nullptr));
    GDALDriverH jpeg = GDALGetDriverByName("JPEG");
    check(picture != nullptr && jpeg != nullptr);
    std::vector<GByte> channel(pixels.size());
    for (int band = 1; band <= 3; ++band) {
        std::transform(pixels.begin(), pixels.end(), channel.begin(), [band](Colour colour) {
            return static_cast<GByte>(colour >> static_cast<unsigned>(24 - 8 * band));
        });
        check(GDALRasterIO(GDALGetRasterBand(picture.get(), band), GF_Write, 0, 0, width, height,
                           channel.data(), width, height, GDT_Byte, 0, 0) == CE_None);
    }

    const std::string path =
        fmt::format("/vsimem/corridor/{}.jpg", static_cast<void*>(picture.get()));
    check(Dataset(GDALCreateCopy(jpeg, path.c_str(), picture.get(), FALSE,
                                 string_list({fmt::format("QUALITY={}", quality)}).List(), nullptr,
                                 nullptr)) != nullptr);
    vsi_l_offset size = 0;
    const Owner<GByte*, VSIFree> bytes(VSIGetMemFileBuffer(path.c_str(), &size, TRUE));
    check(bytes != nullptr);
    return "data:image/jpeg;base64," + base64({reinterpret_cast<const char*>(bytes.get()), size});
}

} // namespace corridor
