# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash disable=SC2086 # a flow is several words

heading "A router that does not answer"
show r2 rsvpctl config set enable off
show -1 receiver rsvptrace --retries 1 $FLOW4 last-hop 198.18.1.2
restore_state r2
