# SPDX-License-Identifier: GPL-2.0-only OR MIT

$(call test_program,push-state,examples/push-state.c)
$(call test_program,rsvpdiag-calls,selftests/programs/librsvpdiag_calls.c,-lcmocka)
$(call unit_test,rsvpdiag,selftests/unit/rsvpdiag.c)
$(call fuzzer,replies,selftests/fuzz/replies.c)
