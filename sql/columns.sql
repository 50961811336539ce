-- Finding the two columns.
CREATE SCHEMA columns;
SET search_path = columns, public;
\set SHOW_CONTEXT never
CREATE TABLE people (id integer PRIMARY KEY);
CREATE TABLE groups (id integer PRIMARY KEY) PARTITION BY HASH (id);
CREATE TABLE groups_0 PARTITION OF groups FOR VALUES WITH (MODULUS 1, REMAINDER 0);

CREATE FUNCTION found_in(columns text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    pair text;
BEGIN
    EXECUTE format('CREATE TABLE t (%s)', replace(columns, '#', ' integer'));
    PERFORM smcs_build(to_regclass('t'));
    SELECT source || ' - ' || target INTO pair FROM smcs_indexes;
    DROP TABLE t;
    RETURN pair;
EXCEPTION WHEN ambiguous_column THEN
    RETURN 'refused';
END
$$;

SELECT columns, found_in(columns) FROM unnest(ARRAY[
    'id#, target#, source#', 'id#, "SRC"#, "Dst"#', 'id#, "from"#, "to"#', 'w#, u#, v#',
    'id#, node1#, node2#', 'id#, node_a#, node_b#', 'id#, user1_id#, user2_id#',
    'id#, from_person_id#, to_person_id#', 'id#, "FromNodeId"#, "ToNodeId"#',
    'id#, source_id#, target_id#, valid_from#, valid_to#', 'id#, start_node#, end_node#',
    'id#, x# REFERENCES people, y# REFERENCES people, g# REFERENCES groups',
    'id#, x# REFERENCES groups, y# REFERENCES groups', 'x#, y#']) columns;

-- Never a guess
SELECT columns, found_in(columns) FROM unnest(ARRAY[
    'id#, a#, b#', 'x#', 'x#, y#, from_year#, to_year#', 'id#, start#, "end"#',
    'source#, target#, src#, dst#', 'id#, x# REFERENCES people, g# REFERENCES groups',
    'x# REFERENCES people, y# REFERENCES people, z# REFERENCES people']) columns;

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

SET client_min_messages = warning;
DROP SCHEMA columns CASCADE;
