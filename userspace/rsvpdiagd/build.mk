# SPDX-License-Identifier: GPL-2.0-only OR MIT

RSVPDIAGD_SOURCES := $(LEARNER_SOURCES) \
	$(wildcard userspace/rsvpdiagd/*.c userspace/rsvpdiagd/*/*.c)
RSVPDIAGD_LIBS := -lpcap -lz -lcap-ng

$(call program,rsvpdiagd,$(RSVPDIAGD_SOURCES),$(RSVPDIAGD_LIBS))

# All but the command line and what runs from it
RSVPDIAGD_PARTS := $(filter-out %/main.c %/daemon.c %/replay.c,$(RSVPDIAGD_SOURCES))

$(foreach name,learn config,$(call fuzzer,$(name), \
	selftests/fuzz/$(name).c $(RSVPDIAGD_PARTS),$(RSVPDIAGD_LIBS)))
$(call fuzzer,capture_file,selftests/fuzz/capture_file.c \
	selftests/fuzz/packet_checks.c $(RSVPDIAGD_PARTS),$(RSVPDIAGD_LIBS))
$(foreach name,learner forwarding,$(call unit_test,$(name), \
	selftests/unit/$(name).c $(RSVPDIAGD_PARTS),$(RSVPDIAGD_LIBS)))
$(call unit_test,router,selftests/unit/router.c userspace/learn/node.c)
