-- Functions that the server calls.

CREATE FUNCTION smcs_internal.track() RETURNS trigger
AS 'MODULE_PATHNAME', 'smcs_track' LANGUAGE c;
COMMENT ON FUNCTION smcs_internal.track() IS 'logs changes to an edge table for its smcs index';

CREATE FUNCTION smcs_internal.admit_definition() RETURNS trigger
AS 'MODULE_PATHNAME', 'smcs_admit_definition' LANGUAGE c;

CREATE TRIGGER admit BEFORE INSERT ON smcs_internal.definitions
FOR EACH ROW EXECUTE FUNCTION smcs_internal.admit_definition();
ALTER TABLE smcs_internal.definitions ENABLE ALWAYS TRIGGER admit;

CREATE FUNCTION smcs_internal.skip_replicated() RETURNS trigger
AS 'MODULE_PATHNAME', 'smcs_skip_replicated' LANGUAGE c;

CREATE TRIGGER skip_replicated BEFORE INSERT ON smcs_internal.indexes
FOR EACH ROW EXECUTE FUNCTION smcs_internal.skip_replicated();
ALTER TABLE smcs_internal.indexes ENABLE REPLICA TRIGGER skip_replicated;

CREATE TRIGGER skip_replicated BEFORE INSERT ON smcs_internal.pages
FOR EACH ROW EXECUTE FUNCTION smcs_internal.skip_replicated();
ALTER TABLE smcs_internal.pages ENABLE REPLICA TRIGGER skip_replicated;

CREATE TRIGGER skip_replicated BEFORE INSERT ON smcs_internal.changes
FOR EACH ROW EXECUTE FUNCTION smcs_internal.skip_replicated();
ALTER TABLE smcs_internal.changes ENABLE REPLICA TRIGGER skip_replicated;

CREATE FUNCTION smcs_internal.on_drop() RETURNS event_trigger
AS 'MODULE_PATHNAME', 'smcs_on_drop' LANGUAGE c;

CREATE EVENT TRIGGER smcs_on_drop ON sql_drop EXECUTE FUNCTION smcs_internal.on_drop();
ALTER EVENT TRIGGER smcs_on_drop ENABLE ALWAYS;

CREATE FUNCTION smcs_internal.on_rewrite() RETURNS event_trigger
AS 'MODULE_PATHNAME', 'smcs_on_rewrite' LANGUAGE c;

CREATE EVENT TRIGGER smcs_on_rewrite ON table_rewrite EXECUTE FUNCTION smcs_internal.on_rewrite();
ALTER EVENT TRIGGER smcs_on_rewrite ENABLE ALWAYS;

-- What carries a definition through schema-only dumps and data-only restores.
CREATE FUNCTION smcs_internal.definition() RETURNS trigger
AS 'MODULE_PATHNAME', 'smcs_definition' LANGUAGE c;
COMMENT ON FUNCTION smcs_internal.definition() IS
    'does nothing; the arguments of its trigger define an smcs index';
GRANT EXECUTE ON FUNCTION smcs_internal.definition() TO PUBLIC;

CREATE FUNCTION smcs_internal.on_alter() RETURNS event_trigger
AS 'MODULE_PATHNAME', 'smcs_on_alter' LANGUAGE c;

CREATE EVENT TRIGGER smcs_on_alter ON ddl_command_end
WHEN TAG IN ('ALTER TABLE', 'ALTER VIEW', 'ALTER FOREIGN TABLE')
EXECUTE FUNCTION smcs_internal.on_alter();
ALTER EVENT TRIGGER smcs_on_alter ENABLE ALWAYS;

CREATE FUNCTION smcs_internal.plan_support(internal) RETURNS internal
AS 'MODULE_PATHNAME', 'smcs_plan_support' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE FUNCTION smcs_internal.plan_per_node(internal) RETURNS internal
AS 'MODULE_PATHNAME', 'smcs_plan_per_node' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE FUNCTION smcs_internal.plan_per_edge(internal) RETURNS internal
AS 'MODULE_PATHNAME', 'smcs_plan_per_edge' LANGUAGE c STABLE STRICT PARALLEL SAFE;
