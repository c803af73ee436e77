# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# How userspace is compiled. Each directory's build.mk adds to these lists:
#   PROGRAMS       what users run, in $(O)/bin/
#   TEST_PROGRAMS  helpers of the tests and the benchmark, in $(O)/testbin/
#   UNIT_TESTS     see unit_test below
#   FUZZERS        see fuzzer below
#
# WERROR=1 makes warnings fatal. SANITIZE=1 adds ASan and UBSan, and FUZZ=1
# libFuzzer's coverage too; give either an O= of its own.

CFLAGS ?= -O2 -g
BASE_CPPFLAGS := -D_GNU_SOURCE -DRSVP_DIAG_VERSION='"$(VERSION)"' \
	-Iuapi -Ikmod -Iuserspace -Iuserspace/lib/include
# Nothing replaces our functions at run time, so -fPIC need not stop inlining.
BASE_CFLAGS := -std=gnu11 -fPIC -fno-semantic-interposition \
	-fno-strict-aliasing -Wall -Wextra -Wmissing-prototypes -Wshadow \
	-Wformat-security $(if $(WERROR),-Werror)

ifneq ($(SANITIZE)$(FUZZ),)
CC := clang
CFLAGS := -O1 -g
BASE_CFLAGS += -fsanitize=address,undefined -fno-sanitize-recover=all \
	-fno-omit-frame-pointer $(if $(FUZZ),-fsanitize=fuzzer-no-link)
endif

# say,VERB: a short line in place of the command, unless V=1 or make -s
silent := $(findstring s,$(firstword -$(MAKEFLAGS)))
say = $(if $(V),,@$(if $(silent),,printf '  %-6s %s\n' $(1) $@;))

# objects,SOURCES
objects = $(patsubst %.c,$(O)/obj/%.o,$(1))

$(O)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(call say,CC) $(CC) $(BASE_CPPFLAGS) $(CPPFLAGS) $(BASE_CFLAGS) \
		$(CFLAGS) -MMD -MP -c -o $@ $<

$(O)/lib/%.a:
	@mkdir -p $(@D)
	$(call say,AR) rm -f $@ && $(AR) rcs $@ $^

# Programs take what they use from these archives.
archive_of = $(call objects,$(wildcard $(1)/*.c $(1)/*/*.c))
$(O)/lib/libcommon.a: $(foreach folder,base capture objects grammar, \
			$(call archive_of,userspace/$(folder)))
$(O)/lib/librsvpdiag.a: $(call archive_of,userspace/lib) \
			$(call archive_of,kmod/proto)
ARCHIVES := $(O)/lib/libcommon.a $(O)/lib/librsvpdiag.a

# executable,LIST,PATH,SOURCES,LIBS
define executable_rule
$(1) += $(2)
$(2): $(call objects,$(3)) $(ARCHIVES)
	@mkdir -p $$(@D)
	$$(call say,LD) $$(CC) $$(BASE_CFLAGS) $$(CFLAGS) $$(LDFLAGS) -o $$@ $$^ \
		-Wl,--as-needed $(4) -lmnl -ljansson -lm
endef
executable = $(eval $(call executable_rule,$(1),$(2),$(3),$(4)))

# Each takes NAME,SOURCES,LIBS. A unit test is a cmocka program that runs from
# the top of the tree.
program = $(call executable,PROGRAMS,$(O)/bin/$(1),$(2),$(3))
test_program = $(call executable,TEST_PROGRAMS,$(O)/testbin/$(1),$(2),$(3))
unit_test = $(call executable,UNIT_TESTS,$(O)/unit/$(1),$(2),$(3) -lcmocka)
fuzzer = $(call executable,FUZZERS,$(O)/fuzzers/$(1),$(2),$(3) -fsanitize=fuzzer)

.PHONY: print-cflags
print-cflags:
	@echo $(BASE_CPPFLAGS) $(BASE_CFLAGS)
