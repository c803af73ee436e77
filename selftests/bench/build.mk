# SPDX-License-Identifier: GPL-2.0-only OR MIT
bench = $(addprefix selftests/bench/,$(1))

$(call test_program,bench-generator,$(call bench,generator.c pattern.c))
$(call test_program,bench-table,$(call bench,table.c state.c))
$(call test_program,bench-responder,$(call bench,responder.c state.c))

.PHONY: bench
bench:
	@selftests/bench/run
