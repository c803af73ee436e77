# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
#
# Packages of any Debian suite and architecture, from the mirror that this
# machine uses, without installing them or changing apt's settings.
SCRIPTS=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
# shellcheck source=scripts/cache.sh
. "$SCRIPTS/cache.sh"

host_suite()
{
	sed -n 's/^VERSION_CODENAME=//p' /etc/os-release
}

# The packages in these lists of scripts/packages/
packages_in()
{
	(cd "$SCRIPTS/packages" && sed 's/#.*//' "$@") | grep -oE '\S+' | sort -u
}

# mirror LABEL: the address of that archive in this machine's sources, if any
mirror()
{
	local uri

	# shellcheck disable=SC2016 # apt expands it
	uri=$(apt-get indextargets --format '$(REPO_URI)' "Label: $1" |
		awk '!/^cdrom:/ && !found++')
	# Cloud images keep the address in a file, which other roots lack.
	if [[ $uri == mirror+file:* ]]; then
		uri=${uri#*:}
		uri=$(awk '/^[a-z]/ && !found++ { print $1 }' "${uri%/}")
	fi
	echo "$uri"
}

# sources SUITE: the lines of a sources.list
sources()
{
	local base=${1%-backports} main security

	[ -n "$(mirror Debian)" ] || "$SCRIPTS/install-deps" --update
	main=$(mirror Debian) security=$(mirror Debian-Security)
	[ -n "$main" ] || die "apt's sources have no Debian mirror"
	echo "deb $main $base main"
	[ -z "$security" ] || echo "deb $security $base-security main"
	[ "$base" = "$1" ] || echo "deb $main $1 main"
}

# How this machine reaches its mirror, as lines of an apt.conf
network_settings()
{
	apt-config dump --no-empty Acquire::http Acquire::https \
		Acquire::Check-Valid-Until Acquire::Check-Date
}

# use_archive SUITE [ARCHITECTURE]: make archive() look there. The lists are
# read again once a day. Without a network, the old ones will do.
use_archive()
{
	ARCHIVE=$CACHE/apt-$1-${2:-amd64}
	mkdir -p "$ARCHIVE"/{lists/partial,empty}
	(
		flock 9
		[ -z "$(find "$ARCHIVE" -name updated -mtime -1)" ] || exit 0
		sources "$1" >"$ARCHIVE/sources.list"
		archive_settings "${2:-amd64}" >"$ARCHIVE/apt.conf"
		step "Reading the package lists of $1" update_archive
	) 9>"$ARCHIVE.lock"
}

archive_settings()
{
	network_settings
	cat <<-EOF
	Dir::Etc { Main "/dev/null"; Parts "$ARCHIVE/empty"; };
	Dir::Etc { SourceList "$ARCHIVE/sources.list"; SourceParts "$ARCHIVE/empty"; };
	Dir::Etc { Preferences "/dev/null"; PreferencesParts "$ARCHIVE/empty"; };
	Dir::State { Lists "$ARCHIVE/lists"; Status "/dev/null"; };
	Dir::Cache "$ARCHIVE";
	APT::Architectures { "amd64"; "$1"; };
	APT::Sandbox::User "$(id -un)";
	Acquire::Languages "none";
	Acquire::Retries "3";
	EOF
}

update_archive()
{
	archive apt-get update --error-on=any || [ -e "$ARCHIVE/updated" ]
	touch "$ARCHIVE/updated"
}

# archive apt-get|apt-cache ARGUMENT...
archive()
{
	APT_CONFIG=$ARCHIVE/apt.conf LC_ALL=C "$@"
}

# unpack PACKAGE...: put their files in the current directory, with /usr merged.
unpack()
{
	local package

	mkdir -p usr/bin usr/lib
	ln -s usr/bin usr/lib .
	archive apt-get download "$@"
	for package in ./*.deb; do
		dpkg-deb --fsys-tarfile "$package" | tar -x --keep-directory-symlink
		rm "$package"
	done
}

# unpack_kernel_source PATTERN...: put those parts of Linux 6.12 in the current
# directory. Needs use_archive.
unpack_kernel_source()
{
	archive apt-get download linux-source-6.12
	dpkg-deb --fsys-tarfile ./*.deb |
		tar -xO ./usr/src/linux-source-6.12.tar.xz | xz -d -T0 |
		tar -x --strip-components=1 --wildcards "$@"
	rm ./*.deb
}

# bootstrap SUITE DIRECTORY [MMDEBSTRAP-OPTION]...: make a Debian root.
bootstrap()
{
	local lines settings

	"$SCRIPTS/install-deps" roots
	lines=$(sources "$1")
	mapfile -t settings < <(network_settings)
	step "Making a minimal Debian $1 root" mmdebstrap \
		"${settings[@]/#/--aptopt=}" --dpkgopt=force-unsafe-io "${@:3}" \
		"$1" "$2" "$lines"
}
