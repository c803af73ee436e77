# SPDX-License-Identifier: GPL-2.0-only OR MIT

$(call unit_test,escape,selftests/unit/escape.c)
$(call unit_test,user_error,selftests/unit/user_error.c)
$(call fuzzer,capture,selftests/fuzz/capture.c)
$(call fuzzer,objects,selftests/fuzz/objects.c)
$(call fuzzer,user_error,selftests/fuzz/user_error.c)
