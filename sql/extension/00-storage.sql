-- The tables are described in doc/format.md.  Only the C code writes them, and it fires no trigger.
--
-- So none has a key on NOT NULL columns alone: pg_repack would take that for a table whose writes it
-- can follow.  And vacuum truncates none, which would lock out writers and cancel standby queries.

CREATE SCHEMA smcs_internal;
COMMENT ON SCHEMA smcs_internal IS 'storage of the smcs extension';

CREATE TYPE smcs_internal.column_pair;

CREATE FUNCTION smcs_internal.column_pair_in(cstring) RETURNS smcs_internal.column_pair
AS 'MODULE_PATHNAME', 'smcs_column_pair_in' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE FUNCTION smcs_internal.column_pair_out(smcs_internal.column_pair) RETURNS cstring
AS 'MODULE_PATHNAME', 'smcs_column_pair_out' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE FUNCTION smcs_internal.column_pair_receive(internal) RETURNS smcs_internal.column_pair
AS 'MODULE_PATHNAME', 'smcs_column_pair_receive' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE FUNCTION smcs_internal.column_pair_send(smcs_internal.column_pair) RETURNS bytea
AS 'MODULE_PATHNAME', 'smcs_column_pair_send' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE TYPE smcs_internal.column_pair (
    INPUT = smcs_internal.column_pair_in,
    OUTPUT = smcs_internal.column_pair_out,
    RECEIVE = smcs_internal.column_pair_receive,
    SEND = smcs_internal.column_pair_send,
    INTERNALLENGTH = 8,
    ALIGNMENT = int4
);

-- The one table that pg_dump writes.  It holds only names, which pg_class shows to everyone too.
CREATE TABLE smcs_internal.definitions (
    columns smcs_internal.column_pair NOT NULL,
    track boolean NOT NULL,
    format integer NOT NULL DEFAULT 1
) USING heap WITH (vacuum_truncate = false);
SELECT pg_catalog.pg_extension_config_dump('smcs_internal.definitions', '');

CREATE TABLE smcs_internal.indexes (
    edges_table oid CONSTRAINT indexes_key UNIQUE,
    format integer NOT NULL,
    build_id bigint NOT NULL,
    version bigint NOT NULL,
    fingerprint bigint NOT NULL,
    nodes bigint NOT NULL,
    edges bigint NOT NULL,
    bytes bigint NOT NULL,
    built_at timestamptz NOT NULL,
    refreshed_at timestamptz NOT NULL,
    max_connectivity integer NOT NULL,
    node_kind integer NOT NULL,
    checksum integer NOT NULL,
    tracked boolean NOT NULL,
    members bytea NOT NULL,
    header bytea NOT NULL
) USING heap WITH (vacuum_truncate = false, toast.vacuum_truncate = false);

CREATE TABLE smcs_internal.pages (
    edges_table oid,
    page bigint NOT NULL,
    checksum integer NOT NULL,
    data bytea NOT NULL,
    CONSTRAINT pages_key UNIQUE (edges_table, page)
) USING heap WITH (vacuum_truncate = false, toast.vacuum_truncate = false);
ALTER TABLE smcs_internal.pages ALTER data SET STORAGE PLAIN, ALTER data SET STATISTICS 0;

CREATE TABLE smcs_internal.changes (
    edges_table oid,
    transaction bigint NOT NULL,
    sequence bigint NOT NULL,
    change_count integer NOT NULL,
    checksum integer NOT NULL,
    kind "char" NOT NULL,
    batch bytea NOT NULL,
    CONSTRAINT changes_key UNIQUE (edges_table, transaction, sequence)
) USING heap WITH (vacuum_truncate = false, toast.vacuum_truncate = false);
ALTER TABLE smcs_internal.changes ALTER batch SET STORAGE EXTERNAL, ALTER batch SET STATISTICS 0;

-- Emptied by the same crashes that empty users' unlogged tables.
CREATE UNLOGGED TABLE smcs_internal.unlogged_marks (
    edges_table oid CONSTRAINT unlogged_marks_key UNIQUE
) USING heap WITH (vacuum_truncate = false);

-- With no policy, this keeps out even the members of pg_read_all_data and pg_write_all_data.
ALTER TABLE smcs_internal.indexes ENABLE ROW LEVEL SECURITY;
ALTER TABLE smcs_internal.pages ENABLE ROW LEVEL SECURITY;
ALTER TABLE smcs_internal.changes ENABLE ROW LEVEL SECURITY;
ALTER TABLE smcs_internal.unlogged_marks ENABLE ROW LEVEL SECURITY;

-- Keeps deletions out of a publication FOR ALL TABLES, as the C code does insertions.
ALTER TABLE smcs_internal.definitions REPLICA IDENTITY NOTHING;
ALTER TABLE smcs_internal.indexes REPLICA IDENTITY NOTHING;
ALTER TABLE smcs_internal.pages REPLICA IDENTITY NOTHING;
ALTER TABLE smcs_internal.changes REPLICA IDENTITY NOTHING;
