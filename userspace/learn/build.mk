# SPDX-License-Identifier: GPL-2.0-only OR MIT

LEARNER_SOURCES := $(wildcard userspace/learn/*.c)
