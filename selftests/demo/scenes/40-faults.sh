# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash disable=SC2086 # a flow is several words

heading "Reservations that fall short"
say "r1 now reserves too little, and r3 nothing."
reservation "$FLOW4" 500kbit | configure r1
show r3 rsvpctl resv del $FLOW4 oif east
show receiver rsvptrace $FLOW4 last-hop 198.18.1.2
restore_state r1 r3
