# SPDX-License-Identifier: GPL-2.0-only OR MIT

# The part that needs no socket
BGP_CORE := $(addprefix userspace/bgpdiag/,capability.c cause.c data.c \
	describe.c fsm.c message.c names.c open.c)

$(call program,bgpdiag,$(wildcard userspace/bgpdiag/*.c))
$(call unit_test,bgp_open,selftests/unit/bgp_open.c $(BGP_CORE))
$(call unit_test,bgp_fsm,selftests/unit/bgp_fsm.c $(BGP_CORE))
$(call unit_test,bgp_describe,selftests/unit/bgp_describe.c $(BGP_CORE))
$(call fuzzer,bgp_stream,selftests/fuzz/bgp_stream.c $(BGP_CORE) \
	userspace/bgpdiag/record.c)
