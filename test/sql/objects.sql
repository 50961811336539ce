-- Each member of the extension, and each part of a member table, with all that defines it.
WITH member AS (
    SELECT classid, objid FROM pg_depend
    WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'smcs')),
relation AS (SELECT c.* FROM pg_class c JOIN member ON (classid, objid) = (c.tableoid, c.oid)),
fact (classid, objid, part, definition) AS (
    SELECT classid, objid, 0, obj_description(objid, classid::regclass::name) FROM member
    UNION ALL SELECT classid, objid, 0, 'initially ' || initprivs::text
        FROM member JOIN pg_init_privs ON (classoid, objoid) = (classid, objid)
    UNION ALL SELECT classid, objid, 0, concat(pg_get_functiondef(objid), proacl)
        FROM pg_proc p JOIN member ON (classid, objid) = (p.tableoid, p.oid)
    UNION ALL SELECT classid, objid, 0,
            (typlen, typalign, typstorage, typinput, typoutput, typreceive, typsend)::text
        FROM pg_type t JOIN member ON (classid, objid) = (t.tableoid, t.oid)
    UNION ALL SELECT classid, objid, 0, nspacl::text
        FROM pg_namespace n JOIN member ON (classid, objid) = (n.tableoid, n.oid)
    UNION ALL SELECT classid, objid, 0, (evtevent, evtfoid::regproc, evtenabled, evttags)::text
        FROM pg_event_trigger e JOIN member ON (classid, objid) = (e.tableoid, e.oid)
    UNION ALL SELECT tableoid, oid, 0, (relpersistence, relacl, relrowsecurity, relreplident,
            reloptions, (SELECT t.reloptions FROM pg_class t WHERE t.oid = c.reltoastrelid),
            pg_get_viewdef(oid), oid = ANY (SELECT unnest(extconfig) FROM pg_extension))::text
        FROM pg_class c WHERE oid IN (SELECT oid FROM relation)
    UNION ALL SELECT 'pg_class'::regclass, attrelid, attnum, (attnum, atttypid::regtype,
            attnotnull, attstorage, attstattarget, atthasdef, attacl)::text
        FROM pg_attribute WHERE attrelid IN (SELECT oid FROM relation) AND attnum > 0
    UNION ALL SELECT 'pg_class'::regclass, indexrelid, 0, pg_get_indexdef(indexrelid)
        FROM pg_index WHERE indrelid IN (SELECT oid FROM relation)
    UNION ALL SELECT tableoid, oid, 0, pg_get_constraintdef(oid)
        FROM pg_constraint WHERE conrelid IN (SELECT oid FROM relation)
    UNION ALL SELECT tableoid, oid, 0, concat(pg_get_triggerdef(oid), tgenabled)
        FROM pg_trigger WHERE tgrelid IN (SELECT oid FROM relation))
SELECT pg_describe_object(classid, objid, part), definition FROM fact ORDER BY 1, 2;
