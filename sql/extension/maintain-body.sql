DECLARE
    next_table pg_catalog.regclass;
    failures pg_catalog.text;
BEGIN
    FOR next_table IN SELECT * FROM smcs_internal.maintainable() LOOP
        COMMIT;
        SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
        BEGIN
            PERFORM smcs_internal.refresh(next_table);
        EXCEPTION WHEN OTHERS THEN
            -- An index that was dropped meanwhile is no failure.
            IF EXISTS (SELECT FROM smcs_internal.maintainable() m
                WHERE m.edges_table::pg_catalog.oid OPERATOR(pg_catalog.=) next_table::pg_catalog.oid)
            THEN
                failures := pg_catalog.concat_ws(E'\n', failures,
                    pg_catalog.format('%s: %s', next_table, SQLERRM));
            END IF;
        END;
        COMMIT;
    END LOOP;
    IF failures IS NOT NULL THEN
        RAISE EXCEPTION 'could not refresh every smcs index' USING DETAIL = failures,
            ERRCODE = 'object_not_in_prerequisite_state',
            HINT = 'The other indexes were refreshed.';
    END IF;
END
