# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# The tests of kmod/proto/. "make coverage" runs the unit tests named proto_*.

NODE_SOURCES := $(wildcard selftests/node/*.c)

$(foreach source,$(wildcard selftests/unit/proto_*.c), \
	$(call unit_test,$(basename $(notdir $(source))), \
		$(source) selftests/unit/sample.c $(NODE_SOURCES)))
$(call fuzzer,hop,selftests/fuzz/hop.c $(NODE_SOURCES))
