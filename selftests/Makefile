# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# The kselftests. With the module loaded and the programs on PATH, as root:
#
#   make -C selftests run_tests [TEST_PROGS=kmod/hop.py]
#
# KSELFTEST_DIR is tools/testing/selftests of any kernel tree. By default it is
# the parent, if this directory has been put there, or else Debian's.

TEST_PROGS := $(sort $(wildcard kmod/*.py programs/*.py security/*.py stress/*.py))
TEST_FILES := lib fixtures

ifneq ($(wildcard ../lib.mk),)
KSELFTEST_DIR := ..
else ifndef KSELFTEST_DIR
KSELFTEST_DIR := $(shell ../scripts/kernel-tools)/tools/testing/selftests
endif

# The framework reads "settings" only in directories below its own.
include settings
export kselftest_override_timeout ?= $(timeout)

include $(KSELFTEST_DIR)/lib.mk
