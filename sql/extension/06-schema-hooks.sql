-- What carries a definition through schema-only dumps, data-only restores and binary copies.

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

CREATE FUNCTION smcs_internal.column_pair_receive(internal) RETURNS smcs_internal.column_pair
AS 'MODULE_PATHNAME', 'smcs_column_pair_receive' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE FUNCTION smcs_internal.column_pair_send(smcs_internal.column_pair) RETURNS bytea
AS 'MODULE_PATHNAME', 'smcs_column_pair_send' LANGUAGE c STABLE STRICT PARALLEL SAFE;

ALTER TYPE smcs_internal.column_pair
SET (RECEIVE = smcs_internal.column_pair_receive, SEND = smcs_internal.column_pair_send);
