# SPDX-License-Identifier: GPL-2.0-only OR MIT

RSVPTRACE_PARTS := $(filter-out %/main.c,$(wildcard userspace/rsvptrace/*.c \
	userspace/rsvptrace/*/*.c))

$(call program,rsvptrace,userspace/rsvptrace/main.c $(RSVPTRACE_PARTS),-lcap-ng)
$(call fuzzer,reassembly,selftests/fuzz/reassembly.c $(RSVPTRACE_PARTS),-lcap-ng)
$(call unit_test,rate,selftests/unit/rate.c userspace/rsvptrace/search/rate.c)
$(call fuzzer,keys,selftests/fuzz/keys.c $(RSVPTRACE_PARTS),-lcap-ng)
$(foreach name,options head_end stretch, \
	$(call unit_test,$(name),selftests/unit/$(name).c $(RSVPTRACE_PARTS),-lcap-ng))
$(call unit_test,dead_router,selftests/unit/dead_router.c selftests/unit/tree.c \
	$(RSVPTRACE_PARTS),-lcap-ng)
