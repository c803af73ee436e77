# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# "make test" runs TEST_STAGES, "make test-all" ALL_STAGES, and "make test-STAGE"
# one stage. ONLY="NAME..." limits any of them, or "make fuzz", to some programs.
# See docs/testing.md.

TEST_STAGES := build unit coverage userspace sim fuzz lint 6.12 6.1
ALL_STAGES := $(TEST_STAGES) install oldest newest newest-rt arm64 armhf s390x \
	debug early interop sweep clean-12 clean-13
TEST_TARGETS := $(addprefix test-,$(ALL_STAGES))
FUZZ_SECONDS ?= 300
RUN_TESTS = selftests/runner/run $(addprefix --only ,$(ONLY))

.PHONY: test test-all test-clean $(TEST_TARGETS) test-deps coverage fuzz \
	print-unit-tests print-fuzzers
test-deps:
	@scripts/install-deps bgp build deb guest install-test lint roots test

test: test-deps
	@$(RUN_TESTS) $(TEST_STAGES)

test-all: test-deps
	@$(RUN_TESTS) --long-stress $(ALL_STAGES)

test-clean: test-deps
	@$(RUN_TESTS) clean-12 clean-13

$(TEST_TARGETS): test-%: test-deps
	@$(RUN_TESTS) $*

coverage: test-coverage

fuzz: test-deps
	@$(RUN_TESTS) --fuzz-seconds $(FUZZ_SECONDS) long-fuzz

print-unit-tests:
	@echo $(UNIT_TESTS)

print-fuzzers:
	@echo $(FUZZERS)
