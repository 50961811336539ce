-- Takes a database from 0.1.0 to 0.2.0.  It drops and reshapes nothing that users' SQL may name.
-- A line "-- include PART" stands for a part that is new in 0.2.0.

-- The heads come first, as they do for queries, which then cannot deadlock with this.
ALTER TABLE smcs_internal.indexes DROP CONSTRAINT indexes_pkey,
    ADD CONSTRAINT indexes_key UNIQUE (edges_table),
    SET (toast.vacuum_truncate = false);
ALTER TABLE smcs_internal.definitions ADD format integer NOT NULL DEFAULT 1, SET (vacuum_truncate = false);
ALTER TABLE smcs_internal.pages DROP CONSTRAINT pages_pkey,
    ADD CONSTRAINT pages_key UNIQUE (edges_table, page),
    SET (vacuum_truncate = false, toast.vacuum_truncate = false);
ALTER TABLE smcs_internal.changes DROP CONSTRAINT changes_pkey,
    ADD CONSTRAINT changes_key UNIQUE (edges_table, transaction, sequence),
    SET (toast.vacuum_truncate = false);
ALTER TABLE smcs_internal.unlogged_marks DROP CONSTRAINT unlogged_marks_pkey,
    ADD CONSTRAINT unlogged_marks_key UNIQUE (edges_table),
    SET (vacuum_truncate = false);
ALTER TABLE smcs_internal.indexes ALTER edges_table DROP NOT NULL;
ALTER TABLE smcs_internal.pages ALTER edges_table DROP NOT NULL;
ALTER TABLE smcs_internal.changes ALTER edges_table DROP NOT NULL;
ALTER TABLE smcs_internal.unlogged_marks ALTER edges_table DROP NOT NULL;

CREATE OR REPLACE FUNCTION smcs_build(
    edges_table regclass, source name DEFAULT NULL, target name DEFAULT NULL,
    track boolean DEFAULT NULL)
RETURNS TABLE (nodes bigint, edges bigint, max_connectivity integer, skipped_rows bigint, bytes bigint)
AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1;

CREATE OR REPLACE PROCEDURE smcs_maintain() LANGUAGE plpgsql AS $$
-- include maintain-body.sql
$$;

-- include 06-schema-hooks.sql
-- include 70-smallest.array.sql
-- include 71-reading.array.sql
-- include 72-from-query.array.sql
