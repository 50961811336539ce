-- What "make demo" runs.  It also works in any database: psql -f demo/demo.sql
CREATE EXTENSION IF NOT EXISTS smcs;
\ir karate.sql

\echo 'The table "edges" holds the friendships in Zachary''s karate club (1977).  Index it:'
\echo
\set ECHO queries
SELECT * FROM smcs_build('edges');
\set ECHO none

\echo 'How strongly are the instructor (1) and member 14 tied?  Their group stays in one piece'
\echo 'unless this many friendships end:'
\echo
\set ECHO queries
SELECT smcs_connectivity('edges', ARRAY[1, 14]);
\set ECHO none

\echo 'The maximum answer is everyone who is tied to them that strongly.  The minimal answer is as'
\echo 'strong, and has no member to spare:'
\echo
\set ECHO queries
SELECT 'maximum' AS answer, connectivity, count(*) AS size, array_agg(node ORDER BY node) AS members
FROM smcs_maximum('edges', ARRAY[1, 14]) GROUP BY connectivity
UNION ALL
SELECT 'minimal', connectivity, count(*), array_agg(node ORDER BY node)
FROM smcs_minimal('edges', ARRAY[1, 14]) GROUP BY connectivity;
\set ECHO none

\echo 'What is the best group of at most six around the instructor and the president (34)?  Both'
\echo 'bounds are met, which proves that no six are tied more strongly, and no five as strongly:'
\echo
\set ECHO queries
SELECT * FROM smcs_smallest('edges', ARRAY[1, 34], max_size => 6);
\set ECHO none

\echo 'Who belongs with the instructor and member 2?  This group stands out best from its surroundings.'
\echo 'Its size and its connectivity were chosen for you, and rank says who is closest:'
\echo
\set ECHO queries
SELECT * FROM smcs_community('edges', ARRAY[1, 2]) ORDER BY rank;
\set ECHO none

\echo 'Its fringe is everyone else with a friend in it.  These come nearest to belonging:'
\echo
\set ECHO queries
SELECT * FROM smcs_fringe('edges', ARRAY(SELECT node FROM smcs_community('edges', ARRAY[1, 2]))) LIMIT 5;
\set ECHO none

\echo 'Here is a picture for Graphviz, with the group in gold and its fringe in white.'
\echo 'doc/images/community.svg shows it drawn.'
\echo
\set ECHO queries
SELECT regexp_replace(smcs_dot('edges', members || fringe, highlight => members), '\s+', ' ', 'g') AS dot
FROM (SELECT array_agg(node) AS members FROM smcs_community('edges', ARRAY[1, 2])) AS found,
    LATERAL (SELECT array_agg(node) AS fringe FROM smcs_fringe('edges', members)) AS around \g (tuples_only=on format=unaligned)
\set ECHO none
