-- The world of model.py: tables of each kind, views over them, and the oracle.
DROP SCHEMA IF EXISTS world CASCADE;
CREATE SCHEMA world;
GRANT USAGE ON SCHEMA world TO PUBLIC;

CREATE TABLE plain (source integer, target integer, other integer, kept boolean);
CREATE TABLE parted (LIKE plain) PARTITION BY RANGE (source);
CREATE TABLE low PARTITION OF parted FOR VALUES FROM (0) TO (4);
CREATE TABLE high (kept boolean, other integer, target integer, source integer);
ALTER TABLE parted ATTACH PARTITION high FOR VALUES FROM (4) TO (8);
CREATE TABLE mother (LIKE plain);
CREATE TABLE aunt (kept boolean);
CREATE TABLE child () INHERITS (mother, aunt);
CREATE POLICY few ON plain USING (target < 4);

CREATE FUNCTION shifted(id integer) RETURNS integer IMMUTABLE RETURN id + 0;
CREATE FUNCTION mine_step(seen boolean, id integer) RETURNS boolean STABLE
RETURN seen OR id < 4 OR current_user <> 'model_reader';
CREATE AGGREGATE any_mine(integer) (SFUNC = mine_step, STYPE = boolean, INITCOND = 'f');

-- These can be live.
CREATE VIEW filtered AS SELECT source, target, other FROM plain WHERE kept;
CREATE VIEW united AS
    SELECT source, shifted(target) AS target, other FROM parted WHERE kept
    UNION ALL SELECT other, source, target FROM filtered
    UNION ALL SELECT source, target, other FROM mother WHERE NOT kept;

-- These get snapshots.
CREATE VIEW distinct_rows AS SELECT DISTINCT source, shifted(target) AS target, other FROM plain;
CREATE VIEW relatives AS SELECT DISTINCT source, target, other FROM mother;
CREATE VIEW by_role AS SELECT source, target, other FROM plain GROUP BY 1, 2, 3 HAVING any_mine(target);
CREATE TABLE builds (id serial, relation text, shift integer, edges text);

CREATE FUNCTION own_select(relation text, target text) RETURNS text STABLE LANGUAGE plpgsql AS $$
DECLARE
    edges text;
BEGIN
    EXECUTE format('SELECT ARRAY(SELECT DISTINCT least(source, %1$I) * 1000 + greatest(source, %1$I)
        FROM %2$I WHERE source <> %1$I ORDER BY 1)', target, relation) INTO edges;
    RETURN edges;
END
$$;

-- What smcs may answer under this snapshot: the rows by either pair of columns, and for a snapshot
-- index those of its last build, which is "any" where the test could not tell.
CREATE FUNCTION allowed(relation text) RETURNS text STABLE LANGUAGE plpgsql AS $$
BEGIN
    RETURN concat_ws(' ', own_select(relation, 'target'), own_select(relation, 'other'),
        (SELECT CASE WHEN CASE b.relation WHEN 'distinct_rows' THEN shift = shifted(0)
            WHEN 'by_role' THEN current_user <> 'model_reader' ELSE true END THEN edges END
         FROM builds b WHERE b.relation = allowed.relation ORDER BY id DESC LIMIT 1));
EXCEPTION WHEN insufficient_privilege THEN
    RETURN 'denied';
END
$$;

CREATE FUNCTION scans() RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN
    RETURN pg_stat_get_xact_numscans('plain'::regclass) + pg_stat_get_xact_numscans('low'::regclass)
        + pg_stat_get_xact_numscans('high'::regclass) + pg_stat_get_xact_numscans('mother'::regclass)
        + pg_stat_get_xact_numscans('child'::regclass);
END
$$;

-- Whether the snapshot is older than some table's file.
CREATE FUNCTION outlived(tables regclass[]) RETURNS boolean STABLE LANGUAGE plpgsql AS $$
BEGIN
    RETURN EXISTS (SELECT FROM pg_class
        WHERE oid = ANY (tables::oid[]) AND relfilenode <> pg_relation_filenode(oid));
END
$$;

-- For rows with other = 7, asks in the middle of the statement, at once or through a cursor.
CREATE FUNCTION ask() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    asked refcursor := 'asked';
    query text := current_setting('model.query', true);
    given record;
BEGIN
    IF query LIKE 'cursor %' AND NOT EXISTS (SELECT FROM pg_cursors WHERE name = 'asked') THEN
        OPEN asked FOR EXECUTE substr(query, 8);
    ELSIF query LIKE 'SELECT %' THEN
        EXECUTE query INTO given;
        IF NOT string_to_array(given.allowed, ' ') && ARRAY[given.answer::text, 'any'] THEN
            RAISE assert_failure USING MESSAGE = format('%s is none of %s', given.answer, given.allowed);
        END IF;
    END IF;
    RETURN NULL;
END
$$;
CREATE TRIGGER a AFTER INSERT ON plain FOR EACH ROW WHEN (NEW.other = 7) EXECUTE FUNCTION ask();
CREATE TRIGGER z AFTER INSERT ON parted FOR EACH ROW WHEN (NEW.other = 7) EXECUTE FUNCTION ask();
CREATE TRIGGER a AFTER INSERT ON child FOR EACH ROW WHEN (NEW.other = 7) EXECUTE FUNCTION ask();

GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA world TO model_reader;
INSERT INTO plain VALUES (0, 1, 2, true), (1, 5, 3, true), (5, 6, 1, false);
INSERT INTO parted TABLE plain;
INSERT INTO child TABLE plain;
