# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash disable=SC2086 # a flow is several words

# shellcheck source=selftests/demo/daemons.sh
. "$DEMO/daemons.sh"
flow="session 198.18.1.1 port 5006 sender 198.18.6.2 sport 4000"

all_reserved()
{
	for node in "${RESPONDERS[@]}"; do
		[ -n "$(on "$node" rsvpctl resv show $flow)" ] || return
	done
}

is_refused()
{
	[[ $(on r2 rsvpctl -j path show $flow) == *quota* ]]
}

all_gone()
{
	for node in "${RESPONDERS[@]}"; do
		[ -z "$(on "$node" rsvpctl path show $flow)" ] || return
	done
}

heading "State learned from signalling"
echo "learn { interfaces = {east, west} }" >"$WORK/rsvpdiagd.conf"
say "Each RSVP node runs rsvpdiagd with this file:"
show r2 cat "$WORK/rsvpdiagd.conf"
start_daemons "${RESPONDERS[@]}"

say "Path and Resv messages set up a new flow. Nobody runs rsvpctl."
"$DEMO/signal-flow" "$PREFIX" reserve 30
eventually all_reserved
show r2 rsvpctl path show $flow
show receiver rsvptrace $flow last-hop 198.18.1.2

say "The receiver asks for 5 Mbit/s. r2 refuses, with a user-defined error, and keeps what it had."
"$DEMO/signal-flow" "$PREFIX" refuse
eventually is_refused
show receiver rsvptrace $flow last-hop 198.18.1.2

say "The sender tears it down."
"$DEMO/signal-flow" "$PREFIX" tear
eventually all_gone
show -1 receiver rsvptrace $flow last-hop 198.18.1.2

say "It is set up again with a refresh period of one second, and never refreshed."
"$DEMO/signal-flow" "$PREFIX" reserve 1
show r2 rsvpctl path show $flow
eventually all_gone
say "Within six seconds it has timed out at every node."
