/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What libFuzzer calls. */
#ifndef FUZZ_FUZZER_H
#define FUZZ_FUZZER_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif /* FUZZ_FUZZER_H */
