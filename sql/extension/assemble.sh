#!/bin/sh
# Writes one of the extension's scripts from its parts, in the order given.
#
#   assemble.sh COMMAND PART...       COMMAND is the SQL that runs the script
#
# A part named *.array.sql is written once for each type of query_nodes, and one named *.typed.sql
# once for each type of node, so that overloads cannot drift apart.  In any other part, a line
# "-- include NAME" stands for the part of that name.
set -eu

write_part() {
	case $1 in
	*.array.sql)
		for types in 'bigint[]:bigint' 'text[]:text' 'uuid[]:uuid' 'text:bigint'; do
			sed -e "s/@NODES@/${types%:*}/g" -e "s/@NODE@/${types#*:}/g" "$1"
		done
		;;
	*.typed.sql)
		for types in 'bigint:DEFAULT NULL' 'text:' 'uuid:'; do
			sed -e "s/@NODE@/${types%:*}/g" -e "s/@DEFAULT@/${types#*:}/g" "$1"
		done
		;;
	*)
		while IFS= read -r line; do
			case $line in
			'-- include '*) write_part "${1%/*}/${line#-- include }" ;;
			*) printf '%s\n' "$line" ;;
			esac
		done <"$1"
		;;
	esac
}

printf '\\echo Use "%s" to load this file. \\quit\n' "$1"
shift
for part in "$@"; do
	echo
	write_part "$part"
done
