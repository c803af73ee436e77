# SPDX-License-Identifier: GPL-2.0-only OR MIT
$(call test_program,rsvpstress,$(wildcard selftests/stress/generator/*.c))
