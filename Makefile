# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
#   make             the module, and the programs in build/bin/
#   make demo        trace reservations through routers in a QEMU guest
#   make test        lint, unit tests, and the kselftests on Linux 6.1 and 6.12
#   make test-all    those, and every other kernel, architecture and Debian
#   make test-clean  the demo on a minimal Debian 12 and 13
#   make test-debug  the kselftests on a kernel with KASAN, lockdep and kmemleak
#   make fuzz        run every fuzzer for five minutes
#   make sim         judge verdicts in simulated networks; takes SEED and SEEDS
#   make bench       time packets and sweeps; fails if a target is missed
#   make deb         Debian packages in build/deb/
#   make install     honours DESTDIR and PREFIX, as does "make uninstall"

VERSION := 0.5.0
O ?= build

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
MAKEFLAGS += --no-builtin-rules --no-print-directory
# Kbuild gives O= another meaning.
MAKEOVERRIDES :=
unexport O

include scripts/rules.mk
include kmod/build.mk
include $(sort $(wildcard userspace/*/build.mk))
include $(sort $(wildcard selftests/build.mk selftests/*/build.mk))
include $(wildcard packaging/build.mk)

.PHONY: all programs test-programs deps lint clean
all: module programs
programs: $(PROGRAMS)
test-programs: $(TEST_PROGRAMS)

deps:
	@scripts/install-deps build

lint:
	@scripts/lint

clean:
	rm -rf $(O)

-include $(shell find $(O)/obj -name '*.d' 2>/dev/null)
