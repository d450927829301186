#include "reading.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    flat_drawing d = {0};
    read_error error = {0};
    bool ok = read_svg_path((api_bytes){(const char *)data, size}, &fuzz_options, &d, &error);
    return check_reading(ok, &d, &error);
}
