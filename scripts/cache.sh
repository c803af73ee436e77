# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
#
# The cache of large downloads and builds. It lies outside the checkout so
# that it survives "make clean" and is shared between clones.

CACHE=${RSVP_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/rsvp-diag}
KERNEL_TARBALL=/usr/src/linux-source-6.12.tar.xz

die()
{
	echo "${0##*/}: $*" >&2
	exit 1
}

# cached NAME FUNCTION: print the directory NAME, which "FUNCTION DIR" fills
# on first use. An interrupted fill is started afresh.
cached()
{
	local dir=$CACHE/$1

	mkdir -p "$CACHE"
	(
		flock 9
		[ -e "$dir/.complete" ] && exit 0
		rm -rf "$dir"
		mkdir "$dir"
		"$2" "$dir" >&2
		touch "$dir/.complete"
	) 9>"$dir.lock"
	echo "$dir"
}

kernel_source_version()
{
	[ -e $KERNEL_TARBALL ] || die "no $KERNEL_TARBALL; run 'make deps'"
	dpkg-query -W -f '${Version}' linux-source-6.12
}
