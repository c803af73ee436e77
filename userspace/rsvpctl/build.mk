# SPDX-License-Identifier: GPL-2.0-only OR MIT

$(call program,rsvpctl,$(wildcard userspace/rsvpctl/*.c),-lpcap)
