# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash

# shellcheck source=selftests/demo/daemons.sh
. "$DEMO/daemons.sh"
ping=(ping -q -c 1 -W 0.3 198.18.1.2)

# On a busy machine a learner may stall, and then doubts the LSP until a refresh.
trace_has()
{
	"$DEMO/signal-flow" "$PREFIX" to-oslo up
	[[ $(on sender rsvptrace --json name to-oslo 2>&1) == *"$1"* ]]
}

heading "Signalling is well, but packets are lost"
echo "learn { interfaces = {east, west, core} }" >"$WORK/rsvpdiagd.conf"
start_daemons "${RESPONDERS[@]}"
say "The sender puts what is for 198.18.1.2 into a new LSP. r1 is to send probes back, too."
show sender ip route add 198.18.1.2 encap mpls 1100 via 198.18.6.1
show r1 sysctl net.ipv4.conf.all.accept_local=1
eventually trace_has '"cause":null'
show sender "${ping[@]}"
show sender rsvptrace --probe name to-oslo

say "r3 now swaps in a label that r2 never gave."
show r3 ip -M route replace 1100 as 2999 via inet 198.18.7.1
eventually trace_has '"cause":{"kind":"not-forwarding"'
show -1 sender "${ping[@]}"
show sender rsvptrace name to-oslo
on r3 ip -M route replace 1100 as 2100 via inet 198.18.7.1

say "That is put right, but a filter at r2 drops labelled packets. No table shows it."
on r2 nft "add table netdev demo; add chain netdev demo core {" \
	"type filter hook ingress device core priority 0; ether type 0x8847 drop; }"
eventually trace_has '"cause":null'
show -1 sender "${ping[@]}"
show sender rsvptrace --probe name to-oslo

on r2 nft delete table netdev demo
on r1 sysctl -q net.ipv4.conf.all.accept_local=0
on sender ip route del 198.18.1.2
"$DEMO/signal-flow" "$PREFIX" to-oslo tear
