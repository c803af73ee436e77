# SPDX-License-Identifier: GPL-2.0-only OR MIT

$(call unit_test,learner,selftests/learner/learner.c $(RSVPDIAGD_PARTS),$(RSVPDIAGD_LIBS))
