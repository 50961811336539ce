#!/bin/bash
# Runs pg_regress or its isolation twin inside sandbox.sh, and shows the differences.
#
#   regress.sh regress|isolation NAME...
set -euo pipefail

suite=$1
shift
output=build/$suite
case $suite in
regress) driver=$PG_REGRESS input=. ;;
isolation) driver=$PG_ISOLATION_REGRESS input=test/isolation ;;
esac

rm -rf "$output"
mkdir -p "$output/expected"
# A new test has nothing to compare with, which would stop the tests after it.
for name in "$@"; do
	[ -e "$input/expected/$name.out" ] || touch "$output/expected/$name.out"
done

if ! "$driver" --bindir= --inputdir="$input" --outputdir="$output" --load-extension=smcs \
	--encoding=UTF8 --no-locale --dbname="contrib_regression" "$@"; then
	cat "$output/regression.diffs"
	echo "Once you have read it and it is right: cp $output/results/NAME.out $input/expected/"
	exit 1
fi
