# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash

# shellcheck source=selftests/demo/daemons.sh
. "$DEMO/daemons.sh"

# The head end is the last to learn of a change, and this LSP the last to change.
head_sees()
{
	[[ $(on sender rsvpctl history name to-rome-42 |
		grep -E '  (up|down|closed)' | tail -1) == *"  $1"* ]]
}

heading "A flap, and what the routers remember of it"
echo "learn { interfaces = {east, west, core} }" >"$WORK/rsvpdiagd.conf"
start_daemons "${RESPONDERS[@]}"
say "The learners see 42 LSPs come up. Then r2 preempts them."
"$DEMO/signal-flow" "$PREFIX" to-rome up
eventually head_sees up
"$DEMO/signal-flow" "$PREFIX" to-rome preempt
eventually head_sees down
show sender rsvptrace name to-rome-7
show -2 sender rsvptrace --check --all to 198.18.2.1

say "They are back before anyone looks, and history tells what happened."
sleep 1
"$DEMO/signal-flow" "$PREFIX" to-rome up
eventually head_sees up
show sender rsvptrace --all --since 1h to 198.18.2.1
show sender rsvptrace --history name to-rome-7
"$DEMO/signal-flow" "$PREFIX" to-rome tear
eventually head_sees closed
