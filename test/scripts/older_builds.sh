#!/bin/bash
# Builds what the tests of upgrades start from, for the server OLD_PG_CONFIG or else PG_CONFIG.
#
#   build/older/files/release     smcs 0.1.0, if git has it and the server is a PostgreSQL 15
#   build/older/files/0.2.0       that release, if git has it
#   build/older/files/current     this checkout, if OLD_PG_CONFIG is set
#
# Each has the folders of an installation.  Optimizing them would take most of the time.
set -euo pipefail
cd "$(dirname "$0")/../.."

release=6afa43a
second_release=5164b6f
pg_config=${OLD_PG_CONFIG:-${PG_CONFIG:-pg_config}}
version=$("$pg_config" --version)
files=$PWD/build/older/files
sources=$PWD/build/older/${version//[^[:alnum:].]/_}

# Builds the archive on standard input.  Its files keep their times, so make repeats no work.
build() {
	mkdir -p "$sources/$1"
	tar -x -C "$sources/$1"
	make -s -j"${JOBS:-$(nproc)}" -C "$sources/$1" install PG_CONFIG="$pg_config" COPT='-O0 -g0' \
		bindir="$files/$1/bin" pkglibdir="$files/$1/lib" datadir="$files/$1/share"
}

rm -rf "$files"
mkdir -p "$files"
if [[ $version = "PostgreSQL 15"* ]] && git cat-file -e "$release^{commit}" 2>/dev/null; then
	git archive "$release" | build release
fi
if git cat-file -e "$second_release^{commit}" 2>/dev/null; then
	git archive "$second_release" | build 0.2.0
fi
if [ -n "${OLD_PG_CONFIG:-}" ]; then
	find "$sources/current/src" -name '*.[ch]' -delete 2>/dev/null || true
	tar -c --exclude='*.[od]' Makefile smcs.control sql src tools | build current
fi
