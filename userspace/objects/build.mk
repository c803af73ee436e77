# SPDX-License-Identifier: GPL-2.0-only OR MIT

$(call fuzzer,objects,selftests/fuzz/objects.c)
