-- Privileges on the schema, the tables and the views are these, whatever ALTER DEFAULT PRIVILEGES says.
DO $$
DECLARE
    views pg_catalog.text := pg_catalog.format('%s, %s',
        'smcs_indexes'::pg_catalog.regclass, 'smcs_progress'::pg_catalog.regclass);
    grantee pg_catalog.text;
BEGIN
    FOR grantee IN
        SELECT 'PUBLIC'
        UNION
        SELECT pg_catalog.quote_ident(r.rolname::pg_catalog.text)
        FROM pg_catalog.pg_default_acl d, pg_catalog.aclexplode(d.defaclacl) a, pg_catalog.pg_roles r
        WHERE r.oid OPERATOR(pg_catalog.=) a.grantee
            AND r.rolname OPERATOR(pg_catalog.<>) CURRENT_USER
    LOOP
        EXECUTE pg_catalog.format('REVOKE ALL ON SCHEMA smcs_internal FROM %s', grantee);
        EXECUTE pg_catalog.format('REVOKE ALL ON ALL TABLES IN SCHEMA smcs_internal FROM %s', grantee);
        EXECUTE pg_catalog.format('REVOKE ALL ON %s FROM %s', views, grantee);
    END LOOP;
END
$$;

GRANT USAGE ON SCHEMA smcs_internal TO PUBLIC;
GRANT SELECT ON smcs_indexes, smcs_progress TO PUBLIC;

-- For pg_dump and a restore by any owner.  A trigger vets what is inserted.
GRANT SELECT, INSERT ON smcs_internal.definitions TO PUBLIC;

-- Each checks the caller's rights itself.
GRANT EXECUTE ON FUNCTION smcs_internal.track(), smcs_internal.list_indexes(),
    smcs_internal.maintainable(), smcs_internal.refresh(regclass) TO PUBLIC;
