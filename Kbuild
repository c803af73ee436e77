# SPDX-License-Identifier: GPL-2.0-only OR MIT
obj-m := nf_rsvp_diag.o

ccflags-y := -I$(src)/uapi -I$(src)/kmod
# An #error in compat.h is then all that an unsupported kernel prints.
ccflags-y += -include $(src)/kmod/compat.h -Wfatal-errors

# packet/ipv4.c and packet/ipv6.c each include the rest of the packet path.
nf_rsvp_diag-y := $(addprefix kmod/, \
	main.o net.o hook.o ipvlan.o address.o config.o policy.o ratelimit.o \
	alloc.o hookset.o netlink_names.o origin.o queue.o signalling.o tap.o \
	table.o entry.o record.o expiry.o netlink.o netlink_change.o \
	netlink_config.o netlink_get.o netlink_message.o netlink_parse.o \
	netlink_report.o packet/ipv4.o packet/ipv6.o packet/drop.o \
	proto/identity.o proto/key.o proto/stored.o)
