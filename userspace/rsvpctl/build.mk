# SPDX-License-Identifier: GPL-2.0-only OR MIT

RSVPCTL_PARTS := $(filter-out %/main.c,$(wildcard userspace/rsvpctl/*.c))

$(call program,rsvpctl,userspace/rsvpctl/main.c $(RSVPCTL_PARTS),-lpcap -lz)
$(call fuzzer,commands,selftests/fuzz/commands.c $(RSVPCTL_PARTS),-lpcap -lz)
$(call unit_test,grammar,selftests/unit/grammar.c $(RSVPCTL_PARTS),-lpcap -lz)
