-- Finding the two columns.
CREATE SCHEMA columns;
SET search_path = columns, public;
\set SHOW_CONTEXT never

-- test_headers.py has the rules.  A key to a partitioned table is one to each partition too.
CREATE TABLE groups (id integer PRIMARY KEY) PARTITION BY HASH (id);
CREATE TABLE groups_0 PARTITION OF groups FOR VALUES WITH (MODULUS 1, REMAINDER 0);
CREATE TABLE nested (id integer, x integer REFERENCES groups, y integer REFERENCES groups);
SELECT edges FROM smcs_build('nested');

CREATE TABLE "odd ""name""; --" (id integer, gone integer, "a'b" integer, "c d" integer);
ALTER TABLE "odd ""name""; --" DROP gone;
INSERT INTO "odd ""name""; --" VALUES (7, 1, 2);
SELECT smcs_connectivity('"odd ""name""; --"', '{1}');
SELECT edges FROM smcs_build('"odd ""name""; --"', 'a''b', 'c d');
SELECT * FROM smcs_minimal('"odd ""name""; --"', '{1}');

-- Dropped columns don't count.
CREATE TABLE narrowed AS SELECT 0 AS id, 1 AS x, 2 AS y;
ALTER TABLE narrowed DROP id;
SELECT * FROM smcs_edges('narrowed');

-- Without an index, the choice follows the names.
ALTER TABLE narrowed ADD source integer DEFAULT 3, ADD target integer DEFAULT 4;
SELECT * FROM smcs_edges('narrowed');

SET client_min_messages = warning;
DROP SCHEMA columns CASCADE;
