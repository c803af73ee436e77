# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# What only an installation needs: the shared library, the manual pages and
# the Debian packages.

# The number rises when a program built for the last release would break.
SONAME := librsvpdiag.so.0
SHARED_LIBRARY := $(O)/lib/librsvpdiag.so.$(VERSION)
VERSION_SCRIPT := packaging/librsvpdiag.map
MAN_PAGES := $(patsubst docs/%.scd,$(O)/%,$(wildcard docs/man/*.scd))

.PHONY: library man deb
all: library
library: $(SHARED_LIBRARY)
man: $(MAN_PAGES)

# The archive supplies what the library uses of kmod/proto/.
$(SHARED_LIBRARY): $(call archive_of,userspace/lib) $(O)/lib/librsvpdiag.a \
		   $(VERSION_SCRIPT)
	$(call say,LD) $(CC) $(BASE_CFLAGS) $(CFLAGS) $(LDFLAGS) -shared -o $@ \
		-Wl,-soname,$(SONAME),--version-script,$(VERSION_SCRIPT) \
		$(if $(SANITIZE)$(FUZZ),,-z defs) $(filter %.o %.a,$^) \
		-Wl,--as-needed -lmnl -lm
	@ln -sf $(@F) $(@D)/$(SONAME)

$(O)/man/%: docs/man/%.scd
	@mkdir -p $(@D)
	$(call say,SCDOC) scdoc <$< >$@

deb:
	@scripts/install-deps build deb
	@packaging/build-deb $(VERSION) $(O)

include packaging/install.mk
