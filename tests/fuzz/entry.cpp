#include "fuzz.hpp"

#include "io/gdal/gdal.hpp"

void corridor::store(const std::string& path, std::string_view bytes) {
    VSIUnlink(path.c_str());
    const File file(VSIFOpenL(path.c_str(), "wb"));
    require(VSIFWriteL(bytes.data(), 1, bytes.size(), file.get()) == bytes.size());
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        corridor::fuzz({reinterpret_cast<const char*>(data), size});
    } catch (const corridor::Error& refusal) {
        corridor::require(*refusal.what() != '\0');
    }
    return 0;
}
