# SPDX-License-Identifier: GPL-2.0-only OR MIT

$(call test_program,push-state,examples/push-state.c)
$(call test_program,mirror-example,examples/mirror.c)
$(call test_program,rsvpdiag-calls,selftests/programs/librsvpdiag_calls.c,-lcmocka)
$(call test_program,bench-mirror,selftests/bench/mirror.c)
$(call unit_test,rsvpdiag,selftests/unit/rsvpdiag.c)
$(call unit_test,evidence,selftests/unit/evidence.c)
$(call fuzzer,replies,selftests/fuzz/replies.c)
$(call unit_test,user_error,selftests/unit/user_error.c)
$(call fuzzer,user_error,selftests/fuzz/user_error.c)
$(call unit_test,rsvpdiag_history,selftests/unit/rsvpdiag_history.c)
$(call fuzzer,history,selftests/fuzz/history.c)

# selftests/lib/mirror.py calls the shared library.
test-programs: library
