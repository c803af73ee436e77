# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# What the simulator links of our software, and the glue for it. The parts that
# use the real clock, log or sockets are left out, so a call to one cannot link.
# The responder comes from the library's archive.

SIM_LEARNER := userspace/rsvpdiagd/node.c $(filter-out \
	$(wildcard userspace/rsvpdiagd/learn/tap*.c) %/commands.c %/event_log.c \
	%/kernel.c,$(wildcard userspace/rsvpdiagd/learn/*.c))
SIM_RSVPTRACE := $(filter-out %/main.c %/system.c %/local.c %/sweep.c, \
	$(wildcard userspace/rsvptrace/*.c userspace/rsvptrace/*/*.c))

SIM_PRODUCT_SOURCES := $(wildcard selftests/sim/product/*.c) $(SIM_LEARNER) \
	$(SIM_RSVPTRACE)
# Every program gets the libraries that these need.
SIM_PRODUCT_LIBS :=
