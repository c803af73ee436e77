# SPDX-License-Identifier: GPL-2.0-only OR MIT
obj-m := nf_rsvp_diag.o

ccflags-y := -I$(src)/uapi -I$(src)/kmod
# An #error in compat.h is then all that an unsupported kernel prints.
ccflags-y += -include $(src)/kmod/compat.h -Wfatal-errors

nf_rsvp_diag-y := $(addprefix kmod/, \
	main.o hook.o ipv6.o ipvlan.o pmtu.o responder.o transmit.o \
	route_cache.o address.o interface.o config.o policy.o ratelimit.o \
	table.o entry.o expiry.o netlink.o netlink_change.o netlink_config.o \
	netlink_parse.o netlink_report.o \
	proto/edit.o proto/hop.o proto/identity.o proto/select.o proto/stored.o)
