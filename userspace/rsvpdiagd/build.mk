# SPDX-License-Identifier: GPL-2.0-only OR MIT

RSVPDIAGD_SOURCES := $(wildcard userspace/rsvpdiagd/*.c)
RSVPDIAGD_LIBS := -lconfuse -lpcap -lcap-ng

$(call program,rsvpdiagd,$(RSVPDIAGD_SOURCES),$(RSVPDIAGD_LIBS))
