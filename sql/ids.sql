-- Types of node id.
CREATE SCHEMA ids;
SET search_path = ids, public;
\set SHOW_CONTEXT never
-- Integers of any size; the two columns may differ.
CREATE DOMAIN whole AS numeric;
CREATE TABLE numbers (source whole, target bigint);
INSERT INTO numbers VALUES (-9223372036854775808, 9223372036854775807), (0.0, 9223372036854775807);
SELECT nodes FROM smcs_build('numbers');
INSERT INTO numbers VALUES (-9223372036854775808, 0);
SELECT node, pg_typeof(node), connectivity FROM smcs_minimal('numbers', ARRAY[0]::smallint[]);
SELECT smcs_connectivity('numbers', ARRAY[0]) AS "int[]", smcs_connectivity('numbers', '{0}') AS untyped,
    smcs_connectivity('numbers', ' 0, 9223372036854775807') AS commas,
    smcs_connectivity('numbers', ARRAY[[0], [0]]) AS two_dimensions;
PREPARE untyped AS SELECT smcs_connectivity('numbers', $1);
EXECUTE untyped('{0}');

-- A number that is no bigint never blocks the writer, and never passes for another.
INSERT INTO numbers VALUES (0.5, 1);
SELECT smcs_connectivity('numbers', '{0}');
UPDATE numbers SET source = 1e19 WHERE target = 1;
SELECT * FROM smcs_refresh('numbers');
UPDATE numbers SET source = 'NaN' WHERE target = 1;
SELECT * FROM smcs_refresh();
DELETE FROM numbers WHERE target = 1;
SELECT action FROM smcs_refresh('numbers');

-- Strings
CREATE TABLE words (source text, target varchar);
INSERT INTO words VALUES ('', 'a'), ('a', 'A'), ('A', ''), ('a ', 'a'), ('é', 'a');
SELECT nodes FROM smcs_build('words');
INSERT INTO words VALUES (repeat('long', 100000), 'a'), ('A', repeat('long', 100000));
SELECT left(node, 8), length(node), connectivity FROM smcs_minimal('words', ARRAY[repeat('long', 100000)]);
SELECT action FROM smcs_refresh('words');
SELECT format('<%s>', node), pg_typeof(node) FROM smcs_minimal('words', ARRAY['a ', 'é']::varchar[]);

-- char(n) ignores trailing spaces.
CREATE TABLE codes (source char(3), target char(5));
INSERT INTO codes VALUES ('a', 'b'), ('b', 'c'), ('c', 'a'), ('a', 'a');
SELECT nodes, skipped_rows FROM smcs_build('codes');
SELECT format('<%s>', node), is_query FROM smcs_minimal('codes', ARRAY['a', 'a  ']);

CREATE TABLE uuids AS SELECT md5(a::text)::uuid AS source, md5(b::text)::uuid AS target
FROM (VALUES (1, 2), (2, 3)) v(a, b);
SELECT nodes FROM smcs_build('uuids');
INSERT INTO uuids VALUES (md5('1')::uuid, md5('3')::uuid);
SELECT node, pg_typeof(node), is_query FROM smcs_minimal('uuids', ARRAY[md5('1')::uuid]);
SELECT count(*) FROM smcs_nodes('uuids', NULL::uuid);
SELECT edges_table, node_type FROM smcs_indexes;

-- The wrong type of id
SELECT smcs_connectivity('words', ARRAY[1]);
SELECT smcs_connectivity('words', '{a}');
SELECT smcs_connectivity('numbers', ARRAY['0']);
SELECT smcs_connectivity('uuids', ARRAY['a']);
SELECT smcs_connectivity('numbers', '{99999999999999999999}');
SELECT * FROM smcs_nodes('words');
SELECT * FROM smcs_edges('numbers', NULL::uuid);

-- Columns that can't hold ids
CREATE TABLE mixed (source integer, target text);
SELECT * FROM smcs_build('mixed');
CREATE TABLE floats (source float8, target float8);
SELECT * FROM smcs_build('floats');
CREATE EXTENSION citext SCHEMA ids;
CREATE TABLE caseless (source citext, target citext);
SELECT * FROM smcs_build('caseless');

SET client_min_messages = warning;
DROP SCHEMA ids CASCADE;
