# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# "make test" runs TEST_STAGES, and "make test-STAGE" one stage. ONLY="NAME..."
# limits either, or "make fuzz", to some programs. See docs/testing.md.

TEST_STAGES := build unit coverage userspace fuzz lint 6.1 6.12 install
TEST_TARGETS := $(addprefix test-,$(TEST_STAGES) debug)
FUZZ_SECONDS ?= 300
RUN_TESTS = selftests/runner/run $(addprefix --only ,$(ONLY))

.PHONY: test $(TEST_TARGETS) coverage fuzz print-unit-tests print-fuzzers
test: deps
	@$(RUN_TESTS) $(TEST_STAGES)

$(TEST_TARGETS): test-%: deps
	@$(RUN_TESTS) $*

coverage: test-coverage

fuzz: deps
	@$(RUN_TESTS) --fuzz-seconds $(FUZZ_SECONDS) long-fuzz

print-unit-tests:
	@echo $(UNIT_TESTS)

print-fuzzers:
	@echo $(FUZZERS)
