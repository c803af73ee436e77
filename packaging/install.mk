# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# "make install" and "make uninstall". docs/install.md explains the variables.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
SBINDIR ?= $(PREFIX)/sbin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
DOCDIR ?= $(DATADIR)/doc/rsvp-diag
UNITDIR ?= $(PREFIX)/lib/systemd/system
IS_SYSTEM := $(filter /usr /usr/local,$(PREFIX:/=))
SYSCONFDIR ?= $(if $(IS_SYSTEM),,$(PREFIX))/etc
# Wireshark searches only under its own prefix. Without tshark, take Debian's.
GLOBAL_PLUGINS = $(or $(shell tshark -G folders 2>/dev/null | \
	sed -n 's/^Global Lua Plugins:\s*//p'),$(abspath \
	/usr/lib/$(shell $(CC) -print-multiarch)/wireshark/plugins))
WIRESHARKDIR ?= $(if $(IS_SYSTEM),$(GLOBAL_PLUGINS),$(PREFIX)/lib/wireshark/plugins)
# depmod and DKMS look in one place each, whatever the prefix.
MODULESDIR ?= /lib/modules
DKMSDIR ?= /usr/src
MODULE ?= kbuild

ifeq ($(filter kbuild dkms none,$(MODULE)),)
$(error MODULE is kbuild, dkms or none, not "$(MODULE)")
endif

COMPLETIONDIR := $(DATADIR)/bash-completion/completions
SAMPLE_CONFIG := userspace/rsvpdiagd/rsvpdiagd.conf
CONFIG := $(DESTDIR)$(SYSCONFDIR)/rsvp-diag/rsvpdiagd.conf
DKMS_SOURCE := $(DKMSDIR)/rsvp-diag-$(VERSION)
KERNEL_RELEASE = $(shell sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' \
	$(KDIR)/include/generated/utsrelease.h)
FILL_IN := sed $(foreach name,VERSION PREFIX SBINDIR LIBDIR INCLUDEDIR \
	SYSCONFDIR,-e 's|@$(name)@|$($(name))|g') \
	-e '/@SANDBOX@/{r packaging/systemd/sandbox' -e 'd}'

define newline


endef

# each,FUNCTION,SOURCES,DIRECTORY,MODE: a command for each of the sources
each = $(foreach source,$(2),$(call $(1),$(source),$(strip \
	$(DESTDIR)$(3)/$(notdir $(source:.in=))),$(or $(4),644))$(newline))

# Each takes SOURCE,TARGET,MODE.
put = $(if $(filter %.in,$(1)),$(FILL_IN) $(1) | \
	install -D -m $(3) /dev/stdin,install -D -m $(3) $(1)) "$(2)"
take = rm -f "$(2)"

# One list serves both ways: its argument is put or take.
define userspace_files
$(call each,$(1),$(O)/bin/rsvptrace $(O)/bin/bgpdiag,$(BINDIR),755)
$(call each,$(1),$(O)/bin/rsvpctl $(O)/bin/rsvpdiagd,$(SBINDIR),755)
$(call each,$(1),$(SHARED_LIBRARY),$(LIBDIR),755)
$(call each,$(1),packaging/rsvpdiag.pc.in,$(LIBDIR)/pkgconfig)
$(call each,$(1),$(wildcard userspace/lib/include/*.h uapi/*.h),$(INCLUDEDIR))
$(call each,$(1),uapi/rsvp_diag.yaml,$(DATADIR)/rsvp-diag)
$(call each,$(1),$(wildcard packaging/systemd/*.in),$(UNITDIR))
$(call each,$(1),packaging/completion/rsvpctl,$(COMPLETIONDIR))
$(call each,$(1),wireshark/rsvpdiag.lua,$(WIRESHARKDIR))
$(call each,$(1),$(wildcard README.md docs/*.md),$(DOCDIR))
$(call each,$(1),$(wildcard LICENSES/*),$(DOCDIR)/LICENSES)
$(call each,$(1),$(wildcard examples/*) $(SAMPLE_CONFIG),$(DOCDIR)/examples)
$(foreach page,$(MAN_PAGES),$(call each,$(1),$(page),$(MANDIR)/man$(subst \
	.,,$(suffix $(page)))))
endef

LIBRARY_LINKS := $(SONAME) librsvpdiag.so
COMPLETION_LINKS := rsvptrace rsvpdiagd bgpdiag
link = ln -sf $(3) "$(2)"

# prune,DIRECTORIES: remove those that are empty
prune = for dir in $(foreach dir,$(1),"$(DESTDIR)$(dir)"); do \
	[ ! -d "$$dir" ] || rmdir --ignore-fail-on-non-empty "$$dir"; done

# Staging under DESTDIR must leave this machine's caches alone.
unless_staged = $(if $(DESTDIR),,$(1))
LDCONFIG = $(call unless_staged,[ "$$(id -u)" != 0 ] || ldconfig)

INSTALL_STEPS := $(foreach part,userspace kbuild dkms none,install-$(part) \
	uninstall-$(part))
.PHONY: install uninstall $(INSTALL_STEPS)
install: install-userspace install-$(MODULE)
uninstall: uninstall-userspace uninstall-$(MODULE)

install-userspace: programs library man
	$(call userspace_files,put)
	$(call each,link,$(LIBRARY_LINKS),$(LIBDIR),$(notdir $(SHARED_LIBRARY)))
	$(call each,link,$(COMPLETION_LINKS),$(COMPLETIONDIR),rsvpctl)
	[ -e "$(CONFIG)" ] || $(call put,$(SAMPLE_CONFIG),$(CONFIG),644)
	$(LDCONFIG)

# A configuration that was edited stays.
uninstall-userspace:
	! cmp -s "$(DESTDIR)$(DOCDIR)/examples/rsvpdiagd.conf" "$(CONFIG)" || \
		rm "$(CONFIG)"
	$(call userspace_files,take)
	$(call each,take,$(LIBRARY_LINKS),$(LIBDIR))
	$(call each,take,$(COMPLETION_LINKS),$(COMPLETIONDIR))
	$(call prune,$(DOCDIR)/examples $(DOCDIR)/LICENSES $(DOCDIR) \
		$(DATADIR)/rsvp-diag $(SYSCONFDIR)/rsvp-diag)
	$(LDCONFIG)

install-kbuild: module
	$(call each,put,$(MODULE_DIR)/nf_rsvp_diag.ko,$(MODULESDIR)/$(KERNEL_RELEASE)/extra)
	$(call unless_staged,depmod $(KERNEL_RELEASE))

# From every kernel: the one that it was built for may no longer be running.
uninstall-kbuild:
	set -e; for extra in "$(DESTDIR)$(MODULESDIR)"/*/extra; do \
		[ -e "$$extra/nf_rsvp_diag.ko" ] || continue; \
		rm "$$extra/nf_rsvp_diag.ko"; \
		rmdir --ignore-fail-on-non-empty "$$extra"; \
		$(call unless_staged,depmod "$$(basename "$${extra%/extra}")";) \
	done

# DKMS would keep what it built from older source of the same version.
install-dkms: uninstall-dkms
	$(call each,put,Kbuild packaging/dkms.conf.in,$(DKMS_SOURCE))
	$(foreach part,uapi kmod kmod/packet kmod/proto,$(call each,put,$(wildcard \
		$(part)/*.[ch]),$(DKMS_SOURCE)/$(part)))
	$(call unless_staged,dkms install rsvp-diag/$(VERSION) -k $(KERNEL_RELEASE))

uninstall-dkms:
	$(call unless_staged,[ -z "$$(dkms status rsvp-diag/$(VERSION))" ] || \
		dkms remove rsvp-diag/$(VERSION) --all)
	rm -rf "$(DESTDIR)$(DKMS_SOURCE)"
