# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash disable=SC2086 # a flow is several words

heading "A trace in each family"
show receiver rsvptrace $FLOW4 last-hop 198.18.1.2
show receiver rsvptrace $FLOW6 last-hop 2001:db8:1::2
