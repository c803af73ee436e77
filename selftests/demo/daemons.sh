# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
#
# For scenes that run rsvpdiagd. The daemons and $WORK go when the scene ends.

WORK=$(mktemp -d)
daemons=()
trap 'kill "${daemons[@]}"; wait; rm -r "$WORK"' EXIT

# eventually COMMAND...: wait until it succeeds, for 30 seconds at most.
eventually()
{
	local deadline=$((SECONDS + 30))

	until "$@"; do
		if ((SECONDS > deadline)); then
			echo "demo: timed out waiting for: $*" >&2
			return 1
		fi
		sleep 0.1
	done
}

# Run a daemon on each node named, with $WORK/rsvpdiagd.conf and $WORK/NODE.log.
start_daemons()
{
	local node

	for node; do
		ip netns exec "$PREFIX-$node" rsvpdiagd \
			-c "$WORK/rsvpdiagd.conf" 2>"$WORK/$node.log" &
		daemons+=($!)
	done
	for node; do
		eventually grep -qs ready "$WORK/$node.log"
	done
}
