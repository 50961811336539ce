#!/bin/sh
# Writes the extension's script from its parts, in the order given.
#
# A part named *.array.sql is written once for each type of query_nodes, and one named *.typed.sql
# once for each type of node, so that overloads cannot drift apart.
set -eu

printf '%s\n' '\echo Use "CREATE EXTENSION smcs" to load this file. \quit'

for part in "$@"; do
	echo
	case $part in
	*.array.sql)
		for types in 'bigint[]:bigint' 'text[]:text' 'uuid[]:uuid' 'text:bigint'; do
			sed -e "s/@NODES@/${types%:*}/g" -e "s/@NODE@/${types#*:}/g" "$part"
		done
		;;
	*.typed.sql)
		for types in 'bigint:DEFAULT NULL' 'text:' 'uuid:'; do
			sed -e "s/@NODE@/${types%:*}/g" -e "s/@DEFAULT@/${types#*:}/g" "$part"
		done
		;;
	*)
		cat "$part"
		;;
	esac
done
