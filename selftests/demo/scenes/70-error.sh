# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash disable=SC2086 # a flow is several words

# shellcheck source=selftests/demo/daemons.sh
. "$DEMO/daemons.sh"

heading "A user-defined error and its action"
cat >"$WORK/page" <<'END'
#!/bin/sh
printf '%s\n' "$RSVP_NAME at $RSVP_ERROR_NODE: $RSVP_DESCRIPTION" >"$1"
END
chmod +x "$WORK/page"
cat >"$WORK/rsvpdiagd.conf" <<END
error "draining" {
	enterprise = 32473
	value = 10-19
	level = crit
	run = {"$WORK/page", "$WORK/paged"}
}
END
say "r3 runs rsvpdiagd with one rule, and r2 sends it a PathErr."
show r3 cat "$WORK/rsvpdiagd.conf"
start_daemons r3
show r2 rsvpctl error send patherr to 198.18.5.2 $FLOW4 \
	enterprise 32473 value 12 description line-card-3 subobject 1 0003
eventually test -s "$WORK/paged"
show r3 cat "$WORK/r3.log"
show r3 cat "$WORK/paged"
