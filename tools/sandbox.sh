#!/bin/bash
# Runs a command against a throw-away PostgreSQL that has the current build of smcs.
#
#   sandbox.sh [OPTION]... COMMAND [ARGUMENT]...
#
#   --extension        run CREATE EXTENSION smcs first
#   --set NAME=VALUE   a server setting
#   --loopback         also listen on a free port of 127.0.0.1, for roles with a password
#   --tap              start no cluster: the command starts its own, so it runs as the servers'
#                      user, in a copy of the checkout
#   --from FOLDER      take smcs from this DESTDIR tree instead of building it
#   --logs FOLDER      where to leave the servers' logs (build/logs/sandbox)
#
# The server's installation is copied to a temporary folder, and smcs is installed in the copy:
# PostgreSQL finds its libraries and scripts relative to its programs.  The command sees that copy
# first on PATH, the cluster in PGHOST, PGPORT, PGUSER and PGDATABASE, and a folder that servers
# may write to in SMCS_SANDBOX.  Root's servers run as nobody.  However the command ends, every
# server in that folder is stopped and everything is removed.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
pg_config=${PG_CONFIG:-pg_config}
logs=$root/build/logs/sandbox
settings=("fsync=off" "listen_addresses=''" "max_prepared_transactions=4")
extension=false loopback=false tap=false from=

while [[ ${1:-} = --* ]]; do
	case $1 in
	--extension) extension=true ;;
	--loopback) loopback=true settings+=("listen_addresses='127.0.0.1'") ;;
	--tap) tap=true ;;
	--set) settings+=("${2%%=*}='${2#*=}'") && shift ;;
	--from) from=$2 && shift ;;
	--logs) logs=$2 && shift ;;
	*) echo "sandbox.sh: unknown option $1" >&2 && exit 2 ;;
	esac
	shift
done
[ $# -gt 0 ] || { sed -n '2,/^set /s/^# \?//p' "$0" >&2 && exit 2; }

as_server=()
if [ "$(id -u)" = 0 ]; then
	as_server=(setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups)
fi

# Runs a command as the servers' user, from a folder that this user can read.
server() {
	(cd / && "${as_server[@]}" "$@")
}

clean_up() {
	local status=$? pid_file

	trap '' INT TERM HUP
	set +e
	jobs -p | xargs -r kill 2>/dev/null
	find "$stage/work" -name postmaster.pid 2>/dev/null | while read -r pid_file; do
		server "$bindir/pg_ctl" stop -s -m immediate -D "${pid_file%/*}" 2>/dev/null
	done
	mkdir -p "$logs"
	find "$stage/work/log" "$stage/work/tmp_check/log" -type f -exec cp -t "$logs" {} + 2>/dev/null
	rm -rf "$stage"
	exit "$status"
}

copy_installation() {
	local option folder

	for option in --bindir --pkglibdir --sharedir; do
		folder=$("$pg_config" $option)
		mkdir -p "$stage$folder"
		cp -RL "$folder/." "$stage$folder"
	done
	# Such a server would run whichever smcs its original installation has, and not this build.
	if [ "$("$bindir/pg_config" --sharedir)" = "$("$pg_config" --sharedir)" ]; then
		echo "A copy of $pg_config's server still reads the original's files." \
			"Set PG_CONFIG to a relocatable one, or use make install and make installcheck." >&2
		exit 1
	fi
	# An smcs that is installed system-wide must not stand in for a file that this one lacks.
	find "$stage" -mindepth 1 -name 'smcs*' -prune -exec rm -r {} +
	if [ -n "$from" ]; then
		cp -R "$from/." "$stage"
	else
		make -s --no-print-directory -C "$root" install DESTDIR="$stage" PG_CONFIG="$pg_config"
	fi
	chmod -R a+rX "$stage"
}

start_cluster() {
	local data=$SMCS_SANDBOX/data log=$SMCS_SANDBOX/log/server.log

	server mkdir "${log%/*}"
	server env LC_ALL=C initdb --no-sync --no-locale --encoding=UTF8 --username=postgres \
		--auth-local=trust --auth-host=scram-sha-256 "$data" >/dev/null
	printf '%s\n' "unix_socket_directories='$PGHOST'" "${settings[@]}" >>"$data/postgresql.conf"
	export PGUSER=postgres PGDATABASE=postgres PGPORT=5432
	for _ in 1 2 3 4 5; do
		if $loopback; then PGPORT=$((20000 + RANDOM % 10000)); fi
		server env LC_ALL=C pg_ctl start -s -D "$data" -l "$log" </dev/null && return
		$loopback || break
	done
	cat "$log" >&2
	return 1
}

if [ ! -x "$("$pg_config" --bindir)/initdb" ]; then
	echo "$pg_config belongs to no server: install postgresql-15, or set PG_CONFIG." >&2
	exit 1
fi

# A socket's path has room for about 100 bytes.
parent=${TMPDIR:-/tmp}
if [[ ${#parent} -gt 40 || $parent != /* || $parent = *[\ \',]* ]] || ! server test -x "$parent"; then
	parent=/tmp
fi
stage=$(mktemp -d "$parent/smcs.XXXXXX")
bindir=$stage$("$pg_config" --bindir)
pgxs_tests=$stage$(dirname "$("$pg_config" --pgxs)")/../test
trap clean_up EXIT
copy_installation

# Nothing in the caller's environment may lead to another server.
for name in $(compgen -e); do
	if [[ $name = PG[A-Z]* ]]; then unset "$name"; fi
done
export SMCS_SANDBOX=$stage/work PGHOST=$stage/work PATH=$bindir:$PATH
export PG_REGRESS=$pgxs_tests/regress/pg_regress
export PG_ISOLATION_REGRESS=$pgxs_tests/isolation/pg_isolation_regress
mkdir -m 700 "$SMCS_SANDBOX"

if $tap; then
	mkdir "$SMCS_SANDBOX/source"
	tar -C "$root" -c --exclude='./.?*' --exclude='*.o' --exclude=./build . |
		tar -C "$SMCS_SANDBOX/source" -x
	if [ -d "$root/build/older/files" ]; then
		tar -C "$root" -c build/older/files | tar -C "$SMCS_SANDBOX/source" -x
	fi
fi
if [ ${#as_server[@]} -gt 0 ]; then
	chown -R nobody: "$SMCS_SANDBOX"
fi

if $tap; then
	cd "$SMCS_SANDBOX/source"
	"${as_server[@]}" env HOME="$SMCS_SANDBOX" TMPDIR="$SMCS_SANDBOX" TESTDIR="$SMCS_SANDBOX" \
		TESTDATADIR="$SMCS_SANDBOX/tmp_check" TESTLOGDIR="$SMCS_SANDBOX/log" \
		LC_ALL=C.UTF-8 LANG=C.UTF-8 PERL5LIB="$pgxs_tests/perl:$PWD/test/tap" "$@"
else
	start_cluster
	if $extension; then psql -X -q -c 'CREATE EXTENSION smcs'; fi
	"$@"
fi
