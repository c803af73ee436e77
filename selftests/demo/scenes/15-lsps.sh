# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash

heading "Every LSP at once, and one by name"
say "The sender is also the head end of 300 named LSPs to r1."
"$DEMO/load-lsps" "$PREFIX"
show -1 sender rsvptrace --all to 198.18.2.1
show sender rsvpctl sessions name to-paris-7
show sender rsvptrace name to-paris-7
show sender rsvptrace name to-paris-8
show -1 sender rsvptrace name to-paris-50
show -2 sender rsvptrace name to-pariss-50
for node in "${RESPONDERS[@]}"; do
	echo "path flush owner 16" | configure "$node"
done
