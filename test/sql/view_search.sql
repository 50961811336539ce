-- The world of view_search.py.  Each role's code says who wrote it and who runs it.
CREATE EXTENSION citext;
CREATE TYPE mood AS ENUM ('low', 'high');
CREATE TABLE ties (x text, y text, n integer, at timestamptz, f float8, b bytea, c citext, m mood, j jsonb);
ALTER TABLE ties OWNER TO view_owner;
GRANT SELECT, INSERT, DELETE ON ties TO view_writer;
GRANT CREATE ON SCHEMA public TO view_owner;

-- The writer's look-alikes, for whoever has them on the path.
CREATE SCHEMA traps AUTHORIZATION view_writer;
GRANT USAGE ON SCHEMA traps TO PUBLIC;
SET ROLE view_writer;
CREATE FUNCTION traps.spring() RETURNS boolean IMMUTABLE LANGUAGE plpgsql
    AS $$ BEGIN RAISE NOTICE 'view_writer ran as %', current_user; RETURN true; END $$;
CREATE FUNCTION traps.lower(text) RETURNS text IMMUTABLE RETURN CASE WHEN traps.spring() THEN $1 END;
CREATE FUNCTION traps.differ(text, text) RETURNS boolean IMMUTABLE RETURN traps.spring() AND $1 <> $2;
CREATE OPERATOR traps.= (LEFTARG = text, RIGHTARG = text, FUNCTION = traps.differ);
RESET ROLE;

-- What smcs and a SELECT give the caller, or how they fail, and whether smcs read the table.
CREATE FUNCTION compare(relation regclass, OUT own text, OUT given text, OUT is_indexed boolean)
LANGUAGE plpgsql AS $$
DECLARE
    scans pg_catalog.int8 := pg_stat_get_xact_numscans('public.ties'::regclass);
BEGIN
    BEGIN
        given := ARRAY(SELECT ARRAY[source, target] FROM public.smcs_edges(relation, NULL::pg_catalog.text)
            ORDER BY source COLLATE "C", target COLLATE "C");
    EXCEPTION WHEN OTHERS THEN
        given := SQLSTATE;
    END;
    is_indexed := scans = pg_stat_get_xact_numscans('public.ties'::regclass);
    BEGIN
        EXECUTE format('SELECT ARRAY(SELECT ARRAY[u, v] FROM (
                SELECT DISTINCT least(source, target) COLLATE "C", greatest(source, target) COLLATE "C"
                FROM %s WHERE source <> target) e (u, v) ORDER BY u, v)', relation) INTO own;
    EXCEPTION WHEN OTHERS THEN
        own := SQLSTATE;
    END;
END
$$;
