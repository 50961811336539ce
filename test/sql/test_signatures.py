"""Functions, views and settings change only on purpose, since users' SQL depends on them.

The C symbols are listed too: a database keeps calling them until ALTER EXTENSION UPDATE is run.
To accept a change, and then read it with git diff:

    REGENERATE=1 make test ONLY=test_signatures
"""

import os
from pathlib import Path

from operations import rows

PINNED = Path(__file__).with_name("fixtures") / "signatures.txt"

FUNCTIONS = """
    SELECT format(E'%s(%s)\\n    %s; %s, parallel %s; %s',
        format('%s.%s', pronamespace::regnamespace, proname), pg_get_function_arguments(p.oid),
        coalesce('returns ' || pg_get_function_result(p.oid), 'procedure'),
        CASE provolatile WHEN 'v' THEN 'volatile' WHEN 's' THEN 'stable' ELSE 'immutable' END,
        CASE proparallel WHEN 's' THEN 'safe' WHEN 'r' THEN 'restricted' ELSE 'unsafe' END,
        CASE lanname WHEN 'c' THEN 'symbol ' || prosrc ELSE lanname END)
    FROM pg_proc p JOIN pg_language l ON l.oid = prolang
    WHERE p.oid IN (SELECT objid FROM pg_depend WHERE classid = 'pg_proc'::regclass
        AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'smcs'))"""

RELATIONS = """
    SELECT format('%s %s (%s)', CASE relkind WHEN 'v' THEN 'view' ELSE 'table' END, c.oid::regclass,
        string_agg(attname || ' ' || atttypid::regtype, ', ' ORDER BY attnum))
    FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped
    WHERE c.oid >= 16384 AND relkind IN ('r', 'v') GROUP BY c.oid"""

SETTINGS = """
    SELECT format('setting %s: %s, default %s, set by %s', name,
        coalesce(enumvals::text, format('%s to %s %s', min_val, max_val, unit)), boot_val, context)
    FROM pg_settings WHERE name LIKE 'smcs.%'"""


def test_signatures(db):
    db.execute("LOAD 'smcs'")
    text = "".join(line + "\n" for query in (FUNCTIONS, RELATIONS, SETTINGS)
                   for line, in sorted(rows(db, query)))
    if os.environ.get("REGENERATE"):
        PINNED.write_text(text)
    assert text.splitlines() == PINNED.read_text().splitlines(), __doc__
