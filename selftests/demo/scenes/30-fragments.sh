# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash disable=SC2086 # a flow is several words

heading "A reply too large for link 2"
say "In a second session, each router holds a 300-byte vendor object, which we ask for too." \
	"r1 lowers the Path MTU to that of link 2, and the reply comes in fragments, here hop by hop."

flow=${FLOW6/5004/5006}
printf -v vendor '012cfc01%0592d' 0
for node in "${RESPONDERS[@]}"; do
	node_state "$node" 6 "$flow" | sed "/^path/s/$/ object $vendor/" |
		configure "$node"
done
show receiver rsvptrace --hop-by-hop --select tspec,flowspec,style,252 \
	$flow last-hop 2001:db8:1::2
for node in "${RESPONDERS[@]}"; do
	echo "path del $flow" | configure "$node"
done
