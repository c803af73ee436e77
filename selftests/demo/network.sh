# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
#
# The demo's routers and their state; scenes/10-network.sh draws them.
#
# Link N is 198.18.N.0/24 and 2001:db8:N::/64. It joins the device "west" of
# NODES[N - 1], which is host 1, to "east" of NODES[N], which is host 2. Data
# flows east, from the sender to the receiver. Labels cannot cross x1 and x2, so
# LSPs take link 7, between the devices "core" of r2 and r3.

NODES=(receiver r1 r2 x1 x2 r3 sender)
RESPONDERS=(r1 r2 r3 sender)
NARROW_LINK=2
NARROW_MTU=1280
PREFIX=rsvp-demo-$$
LSPS=300

FLOW4="session 198.18.1.1 port 5004 sender 198.18.6.2 sport 4000"
FLOW6="session 2001:db8:1::1 port 5004 sender 2001:db8:6::2 sport 4000"
# The links: the receiver asks, and each router passes the request on.
ALLOWED="allow 198.18.0.0/21 allow 2001:db8::/45"
TSPEC="tspec rate 2mbit burst 16kb"

# on NODE COMMAND...
on()
{
	ip netns exec "$PREFIX-$1" "${@:2}"
}

# Run the rsvpctl commands of standard input on a node.
configure()
{
	rsvpctl -n "$PREFIX-$1" -b -
}

# address FAMILY LINK HOST
address()
{
	if [ "$1" = 4 ]; then
		echo "198.18.$2.$3"
	else
		echo "2001:db8:$2::$3"
	fi
}

# attach DEVICE LINK HOST
attach()
{
	echo "link set $1 up"
	echo "address add 198.18.$2.$3/24 dev $1"
	echo "address add 2001:db8:$2::$3/64 dev $1"
}

# The ip commands for the node of this index
node_commands()
{
	local east=$1 west=$(($1 + 1)) mtu=1500 link

	echo "link set lo up"
	if ((west < ${#NODES[@]})); then
		((west != NARROW_LINK)) || mtu=$NARROW_MTU
		echo "link add west index $((10 + west)) mtu $mtu type veth" \
			"peer east index $((20 + west)) mtu $mtu" \
			"netns $PREFIX-${NODES[west]}"
		attach west $west 1
		echo "route add default via 198.18.$west.2"
		echo "route add default via 2001:db8:$west::2"
	fi
	((east == 0)) || attach east "$east" 2
	for ((link = 1; link < east; link++)); do
		echo "route add 198.18.$link.0/24 via 198.18.$east.1"
		echo "route add 2001:db8:$link::/64 via 2001:db8:$east::1"
	done
}

# reservation FLOW RATE [WORD]...
reservation()
{
	echo "resv replace $1 oif east style ff ${*:3}" \
		"flowspec controlled-load rate $2 burst 16kb"
}

# router_state FLOW PREVIOUS-HOP RATE [WORD]...
router_state()
{
	echo "path replace $1 phop $2 iif west $TSPEC"
	reservation "$1" "${@:3}"
}

# node_state NODE FAMILY FLOW. Another receiver behind r2 has asked for more.
node_state()
{
	case $1 in
	r1) router_state "$3" "$(address "$2" 2 2)" 2mbit ;;
	r2) router_state "$3" "$(address "$2" 5 2)" 2mbit merged ;;
	r3) router_state "$3" "$(address "$2" 6 2)" 3mbit ;;
	sender)
		echo "path replace $3 $TSPEC"
		reservation "$3" 3mbit
		;;
	esac
}

# Give the nodes named their usual policy and state.
restore_state()
{
	local node

	for node; do
		{
			echo "policy set default deny $ALLOWED"
			echo "config set enable on"
			node_state "$node" 4 "$FLOW4"
			node_state "$node" 6 "$FLOW6"
		} | configure "$node"
	done
}

# LSP N has label 1000 + N at r3 and 2000 + N at r2, which pops it for r1.
label_routes()
{
	local n

	for ((n = 1; n <= LSPS; n++)); do
		case $1 in
		r3) echo "route add $((1000 + n)) as $((2000 + n)) via inet 198.18.7.1" ;;
		r2) echo "route add $((2000 + n)) via inet 198.18.2.1" ;;
		esac
	done
}

core_up()
{
	local node

	modprobe -a mpls_router mpls_iptunnel
	{
		echo "link add core index 31 type veth peer core index 32 netns $PREFIX-r3"
		attach core 7 1
	} | ip -n "$PREFIX-r2" -batch -
	{
		attach core 7 2
		echo "route add 198.18.2.1 via 198.18.7.1"
	} | ip -n "$PREFIX-r3" -batch -
	ip -n "$PREFIX-sender" route add 198.18.7.0/24 via 198.18.6.1
	for node in r3:west r2:core; do
		on "${node%:*}" sysctl -q net.mpls.platform_labels=3000 \
			"net.mpls.conf.${node#*:}.input=1"
		label_routes "${node%:*}" | ip -n "$PREFIX-${node%:*}" -M -batch -
	done
}

network_up()
{
	local i

	printf "netns add $PREFIX-%s\n" "${NODES[@]}" | ip -batch -
	for i in "${NODES[@]}"; do
		on "$i" sysctl -q net.ipv4.ip_forward=1 \
			net.ipv6.conf.all.forwarding=1 \
			net.ipv6.conf.default.accept_dad=0
	done
	for i in "${!NODES[@]}"; do
		node_commands "$i" | ip -n "$PREFIX-${NODES[i]}" -batch -
	done
	core_up
	restore_state "${RESPONDERS[@]}"
}

network_down()
{
	printf "netns delete $PREFIX-%s\n" "${NODES[@]}" | ip -force -batch -
}
