#include "fuzz.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        corridor::fuzz({reinterpret_cast<const char*>(data), size});
    } catch (const corridor::Error& refusal) {
        corridor::require(*refusal.what() != '\0');
    }
    return 0;
}
