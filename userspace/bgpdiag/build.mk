# SPDX-License-Identifier: GPL-2.0-only OR MIT

BGPDIAG_SOURCES := $(wildcard userspace/bgpdiag/*.c)

$(call program,bgpdiag,$(BGPDIAG_SOURCES))
