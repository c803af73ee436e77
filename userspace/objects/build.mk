# SPDX-License-Identifier: GPL-2.0-only OR MIT

$(call fuzzer,objects,selftests/fuzz/objects.c)
$(call unit_test,reservation,selftests/unit/reservation.c \
	$(wildcard userspace/rsvptrace/path/*.c))
