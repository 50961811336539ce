#!/bin/bash
# Installs the Debian packages that a target needs and this machine lacks, and names them.
#
#   packages.sh GROUP...        GROUP is server, test, lint, bench or package
#   packages.sh npm             the packages of test/clients/package.json, into build/npm
#
# With nothing missing it changes nothing and needs no privileges.  While it installs, Debian's
# scripts are told to create no cluster and to start no service.
set -euo pipefail

declare -A groups=(
	[server]="gcc libc6-dev make postgresql-15 postgresql-server-dev-15"
	[test]="postgresql-15-cron postgresql-15-repack python3-scipy
		libipc-run-perl python3-pytest python3-psycopg python3-networkx
		python3-igraph graphviz git procps python3-psycopg2 python3-sqlalchemy python3-django
		pgbouncer default-jdk-headless libpostgresql-jdbc-java node-pg nodejs npm
		python3-asyncpg python3-alembic ruby-railties ruby-activerecord ruby-pg"
	[lint]="clang-format clang-tidy shellcheck flake8 mypy libipc-run-perl python3-psycopg"
	[bench]="python3-psycopg python3-matplotlib python3-numpy python3-igraph pgbouncer"
	[package]="dpkg-dev"
)
root=$(cd "$(dirname "$0")/.." && pwd)
no_cluster=/etc/postgresql-common/createcluster.d/smcs-no-cluster.conf
no_services=/usr/sbin/policy-rc.d
temporary_files=()

installed() {
	[ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

as_root() {
	if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Writes a system file that lasts until this script ends, unless the file is there already.
write_temporarily() {
	[ ! -e "$1" ] || return 0
	temporary_files+=("$1")
	printf '%b\n' "$3" | as_root install -D -m "$2" /dev/stdin "$1"
}

remove_temporary_files() {
	[ ${#temporary_files[@]} = 0 ] || as_root rm -f "${temporary_files[@]}"
}

# Debian's node-pg cannot be installed beside another vendor's Node.js.  Its JavaScript runs on any.
has_other_node() {
	command -v node >/dev/null && [[ $(dpkg-query -W -f '${Depends}' nodejs 2>&1) != *libnode* ]]
}

unpack_node_pg() {
	local folder=$root/build/node.partial archive

	echo "Unpacking Debian's node-pg into build/node, for this machine's own Node.js."
	rm -rf "$folder"
	mkdir -p "$folder"
	download() { (cd "$folder" && apt-get -qq download node-pg node-split2 node-xtend); }
	download || { as_root apt-get -qq update && download; }
	for archive in "$folder"/*.deb; do
		dpkg-deb -x "$archive" "$folder"
	done
	mv "$folder" "$root/build/node"
}

# The folder appears only when it is whole, and its package.json tells what it holds.
install_npm_packages() {
	local list=$root/test/clients/package.json folder=$root/build/npm

	! cmp -s "$list" "$folder/package.json" || return 0
	echo "Installing the npm packages of test/clients/package.json into build/npm."
	rm -rf "$folder" "$folder.partial"
	install -D -m 644 "$list" "$folder.partial/package.json"
	(cd "$folder.partial" && npm install --prefer-offline --no-package-lock --ignore-scripts \
		--no-audit --no-fund --no-update-notifier --loglevel=error)
	mv "$folder.partial" "$folder"
}

if [ "$*" = npm ]; then
	install_npm_packages
	exit
fi

wanted=()
for group in "$@"; do
	# shellcheck disable=SC2206 # a list of words
	wanted+=(${groups[$group]})
done

if ! command -v apt-get >/dev/null; then
	echo "This is not Debian, so nothing is installed.  Needed, by their Debian names: ${wanted[*]}"
	exit 0
fi

missing=()
needs_node_pg=false
for package in $(printf '%s\n' "${wanted[@]}" | sort -u); do
	installed "$package" && continue
	case $package in
	postgresql-*) [ -z "${PG_CONFIG:-}" ] || continue ;; # the caller has chosen a server
	default-jdk-headless) ! command -v javac >/dev/null || continue ;;
	nodejs) ! has_other_node || continue ;;
	npm) if command -v npm >/dev/null || has_other_node; then continue; fi ;;
	node-pg)
		if has_other_node; then
			[ -d "$root/build/node" ] || needs_node_pg=true
			continue
		fi
		;;
	esac
	missing+=("$package")
done

if [ ${#missing[@]} -gt 0 ]; then
	if [ "$(id -u)" != 0 ] && ! command -v sudo >/dev/null; then
		echo "Packages are missing, and so is sudo.  As root: apt-get install ${missing[*]}" >&2
		exit 1
	fi
	echo "Installing missing packages: ${missing[*]}"
	trap remove_temporary_files EXIT
	write_temporarily "$no_cluster" 644 'create_main_cluster = false'
	write_temporarily "$no_services" 755 '#!/bin/sh\nexit 101'
	as_root apt-get -qq update || echo "Going on with the package lists that are here." >&2
	if ! as_root env DEBIAN_FRONTEND=noninteractive NEEDRESTART_SUSPEND=1 apt-get -qq install \
		-o DPkg::Lock::Timeout=300 --no-install-recommends --no-remove "${missing[@]}" >/dev/null; then
		echo "Could not install them.  For a server from elsewhere, set PG_CONFIG." >&2
		exit 1
	fi
	# The tests start a PgBouncer of their own; none should appear at the next boot.
	if [[ " ${missing[*]} " = *" pgbouncer "* ]]; then
		as_root update-rc.d pgbouncer disable
	fi
fi

if $needs_node_pg; then
	unpack_node_pg
fi
