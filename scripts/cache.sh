# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
#
# Slow steps, and the cache of what they download or build. It lies outside the
# checkout so that it survives "make clean" and is shared between clones.
set -euo pipefail
shopt -s inherit_errexit

CACHE_NAME=rsvp-diag
CACHE=${RSVP_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/$CACHE_NAME}
# shellcheck disable=SC2034 # in the cache; held while a guest runs
GUEST_LOCK=guest.lock

die()
{
	echo "${0##*/}: $*" >&2
	exit 1
}

# step TITLE COMMAND...: print TITLE, and the command's output only if it fails.
step()
{
	local log status

	echo "$1" >&2
	log=$(mktemp)
	# Testing the status with "if" or "||" would turn off -e in COMMAND too.
	set +e
	(
		set -e
		"${@:2}"
	) </dev/null >"$log" 2>&1
	status=$?
	set -e
	[ $status = 0 ] || cat "$log" >&2
	rm "$log"
	[ $status = 0 ] || die "this step failed: $1"
}

# cached NAME VERSION FUNCTION: print the directory NAME. Unless it holds
# VERSION, FUNCTION first fills it from inside. An interrupted fill starts afresh.
cached()
{
	local dir=$CACHE/$1

	mkdir -p "$CACHE"
	(
		flock 9
		[ "$(cat "$dir/.version" 2>/dev/null)" != "$2" ] || exit 0
		rm -rf --one-file-system "$dir"
		mkdir "$dir"
		cd "$dir"
		"$3" >&2
		echo "$2" >"$dir/.version"
	) 9>"$dir.lock"
	echo "$dir"
}

# A version for what is made from standard input
digest()
{
	sha256sum | cut -c 1-12
}
