# SPDX-License-Identifier: GPL-2.0-only OR MIT

$(call program,rsvptrace,$(wildcard userspace/rsvptrace/*.c),-lcap-ng)
