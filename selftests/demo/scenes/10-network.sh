# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash disable=SC2086 # a flow is several words

heading "The network"
say "                         +------- link 7 -----+" \
	"                         |                    |" \
	"    receiver --- r1 --- r2 --- x1 --- x2 --- r3 --- sender" \
	"       link:  1      2      3      4      5      6"
say "Link N is 198.18.N.0/24 and 2001:db8:N::/64, and link 2 has an MTU of $NARROW_MTU." \
	"x1 and x2 know nothing of RSVP, so LSPs take link 7." \
	"r2 merges our 2 Mbit/s reservation with a larger one." \
	"Each RSVP node has been told its state, as an RSVP daemon would tell it:"
show r2 rsvpctl path show $FLOW4
show r2 rsvpctl resv show $FLOW4
say "Each was given a policy before its responder was turned on, and answers only this network:"
show r2 rsvpctl policy show
