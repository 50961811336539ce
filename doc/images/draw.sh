#!/bin/bash
# Draws the manual's pictures with smcs_dot and Graphviz, from the project's root:
#
#   tools/sandbox.sh --extension doc/images/draw.sh
set -euo pipefail

draw() {
	psql -XAt -v ON_ERROR_STOP=1 -c "$2" |
		neato -Tsvg -Nshape=circle -Goverlap=scale -Gsplines=true "${@:3}" >"doc/images/$1.svg"
}

draw_club() {
	draw "$1" "SELECT smcs_dot('edges', ARRAY(SELECT generate_series(1, 34)), array_agg(node)) FROM $2" \
		-Goverlap=vpsc -Gpad=0.2 -Nfixedsize=true -Nwidth=0.34 -Nfontsize=13 -Elen=0.85 -Ecolor=gray50
}

psql -X -q -f demo/karate.sql
draw community "SELECT smcs_dot('edges', members || ARRAY(SELECT node FROM smcs_fringe('edges', members)), members)
	FROM (SELECT array_agg(node) FROM smcs_community('edges', ARRAY[1, 2])) found (members)" \
	-Gnormalize=0 -Gsize=6
draw_club maximum "smcs_maximum('edges', ARRAY[1, 14])"
draw_club minimal "smcs_minimal('edges', ARRAY[1, 14])"
psql -X -q -c "CREATE TABLE cliques AS SELECT a, b FROM generate_series(1, 8) a, generate_series(a + 1, 8) b
	WHERE (a <= 4) = (b <= 4) OR (a, b) IN ((3, 5), (4, 6))"
draw connectivity "SELECT smcs_dot('cliques', '1,2,3,4,5,6,7,8', '1,2,3,4')" -Gnormalize=90

tools/load.py demo/routes.csv routes
tools/load.py demo/airports.csv airports
draw routes "SELECT smcs_dot('routes', array_agg(node), ARRAY['AMS', 'ORD'], jsonb_object_agg(code, city))
	FROM smcs_maximum('routes', ARRAY['AMS', 'ORD']) JOIN airports ON code = node" -Nshape=ellipse -Gsep=+12 -Gesep=+10

tools/load.py demo/transfers.csv transfers
draw ring "SELECT smcs_dot('transfers', members || ARRAY(SELECT node FROM smcs_fringe('transfers', members)), members)
	FROM (SELECT array_agg(node) FROM smcs_community('transfers', ARRAY['Ivo', 'Lena', 'Rosa'])) found (members)" \
	-Nshape=ellipse -Gsep=+6
