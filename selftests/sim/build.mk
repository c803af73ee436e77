# SPDX-License-Identifier: GPL-2.0-only OR MIT

# The parts of our software that use the real clock, log or sockets are left
# out, so a call to one cannot link. The responder is in the library's archive.
SIM_RSVPTRACE := $(filter-out %/main.c %/system.c %/local.c %/sweep.c, \
	$(wildcard userspace/rsvptrace/*.c userspace/rsvptrace/*/*.c))

SIM_SOURCES := $(filter-out %/main.c,$(wildcard selftests/sim/*.c \
	selftests/sim/*/*.c)) $(LEARNER_SOURCES) $(SIM_RSVPTRACE)

$(call test_program,sim,selftests/sim/main.c $(SIM_SOURCES))
$(call unit_test,sim_judge,selftests/unit/sim_judge.c $(SIM_SOURCES))

# rsvpdiag_mirror() over the simulator's table
TABLE_HANDLE_LIBS := $(foreach name,get dump path_push resv_push path_del \
	resv_del,-Xlinker --wrap=rsvpdiag_$(name))
$(call unit_test,sim_mirror,selftests/unit/sim_mirror.c $(SIM_SOURCES), \
	$(TABLE_HANDLE_LIBS))
$(call fuzzer,mirror,selftests/fuzz/mirror.c selftests/sim/product/handle.c \
	selftests/sim/product/table.c userspace/rsvptrace/path/memory.c, \
	$(TABLE_HANDLE_LIBS))

# One seed alone is replayed, with its timeline and captures. MODULES may be
# all, half or first.
SEEDS ?= $(if $(SEED),1,1000)

.PHONY: sim
sim: $(O)/testbin/sim
	@rm -rf $(O)/sim && mkdir $(O)/sim
	@$< -j $(O)/sim.json $(if $(filter 1,$(SEEDS)),-t -c $(O)/sim) \
		$(if $(MODULES),-m $(MODULES)) $(or $(SEED),1) $(SEEDS)
