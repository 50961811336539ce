-- What is said when a table or a list of ids may have been misread.
CREATE SCHEMA misreading;
SET search_path = misreading, public;
\set SHOW_CONTEXT never
\pset format unaligned
\pset tuples_only on

-- The columns are named, unless they were given or are source and target.
CREATE TABLE calls ("Caller" integer, "Callee" integer, "Seconds" integer, "SECONDS" integer);
INSERT INTO calls VALUES (1, 2), (2, 3), (3, 1);
SELECT nodes FROM smcs_build('calls');
SELECT nodes FROM smcs_build('calls', 'callee', 'CALLER');
SELECT nodes FROM smcs_build('calls', 'Caller', 'seconds');
ALTER TABLE calls RENAME "Caller" TO caller_old;
SELECT smcs_connectivity('calls', '{1,4}');
SELECT * FROM smcs_discover('calls', '{1,4}');
SELECT nodes FROM smcs_build('calls');

-- Each list reports its unknown ids once a statement, beside the reason for no answer.
CREATE TABLE words (source text, target text);
INSERT INTO words VALUES ('a', 'b'), ('b', 'c'), ('c', 'a');
SELECT smcs_connectivity('words', ARRAY[E'\uFEFF a"\r']);
SELECT smcs_connectivity('words', ARRAY[repeat('é', 101)]);
SELECT length(smcs_dot('words', ARRAY['a', 'B', 'C'], ARRAY[id])) FROM unnest(ARRAY['b', 'x', 'y']) id;
SELECT * FROM smcs_cut('words', ARRAY['a', 'b', 'C']);
SELECT * FROM smcs_cut('words', ARRAY['a']);

-- Padded ids count only if they have a twin.
INSERT INTO words VALUES (' d', '1.0'), ('1.5', '1.50'), ('10', '1.'), ('100', '.0');
SELECT nodes FROM smcs_build('words');
INSERT INTO words VALUES (E'd\t', '1'), (E'\uFEFFa', E'b\u00A0'), ('', 'a');
SELECT nodes FROM smcs_build('words');

-- A period with no other pair beside it
CREATE TABLE jobs (person text, firm text, "from" integer, "to" integer);
INSERT INTO jobs VALUES ('a', 'x', 1999, 2004), ('b', 'x', 2004, 9999);
SELECT nodes FROM smcs_build('jobs');
CREATE VIEW dated AS SELECT person, "from"::text || '-01-01' AS "from", "to"::text || '-12-31' AS "to" FROM jobs;
SELECT nodes FROM smcs_build('dated', track => false);
INSERT INTO jobs VALUES ('c', 'y', 1, 2);
SELECT nodes FROM smcs_build('jobs');

-- Two kinds of node: a build warns, and so does a query that has no index.
CREATE TABLE customers (id integer PRIMARY KEY);
CREATE TABLE products (id integer PRIMARY KEY) PARTITION BY HASH (id);
CREATE TABLE products_0 PARTITION OF products FOR VALUES WITH (MODULUS 1, REMAINDER 0);
CREATE TABLE bought (source integer REFERENCES customers, target integer REFERENCES products);
INSERT INTO customers VALUES (1), (2);
INSERT INTO products VALUES (1), (2);
INSERT INTO bought VALUES (1, 2), (2, 2);
SELECT smcs_connectivity('bought', ARRAY[id]) FROM customers;
CREATE VIEW recent AS SELECT * FROM bought WHERE source > 0;
SELECT count(*) FROM smcs_discover('recent', '{1,2}');
SELECT nodes FROM smcs_build('bought');
SELECT smcs_connectivity('bought', '{1}');

CREATE TABLE members (tenant integer, id integer, PRIMARY KEY (tenant, id));
CREATE TABLE knows (tenant integer, source integer, target integer,
    FOREIGN KEY (tenant, source) REFERENCES members, FOREIGN KEY (tenant, target) REFERENCES members);
SELECT nodes FROM smcs_build('knows');
CREATE TABLE links (source_type text, source_id integer, "targetType" text, target_id integer);
SELECT nodes FROM smcs_build('links', 'source_id', 'target_id');

-- No warning: one tenant, ids that are unique anyway, a subtype, uuids, and one type column.
CREATE VIEW tenant_1 AS SELECT source, target FROM knows WHERE tenant = 1;
SELECT count(*) FROM smcs_edges('tenant_1');
CREATE UNIQUE INDEX members_id ON members (id);
SELECT nodes FROM smcs_build('knows');
CREATE TABLE regulars (id integer PRIMARY KEY REFERENCES customers);
CREATE TABLE brought (source integer REFERENCES regulars, target integer REFERENCES customers);
SELECT nodes FROM smcs_build('brought');
CREATE TABLE tags (source_type text, source uuid, target_type text, target uuid);
SELECT nodes FROM smcs_build('tags');
CREATE TABLE ties (source integer, target integer, target_type text);
SELECT nodes FROM smcs_build('ties');

-- Nothing is named that the role can't select.
SELECT count(smcs_drop(t)) FROM unnest('{bought,links}'::regclass[]) t;
CREATE TABLE vague (id integer, secret integer, x integer);
CREATE TABLE prices (source money, target money);
CREATE ROLE regress_misreader;
GRANT USAGE ON SCHEMA misreading TO regress_misreader;
GRANT SELECT ON bought TO regress_misreader;
GRANT SELECT (source_id, target_id) ON links TO regress_misreader;
GRANT SELECT (id, x) ON vague TO regress_misreader;
SET ROLE regress_misreader;
SELECT count(*) FROM smcs_edges('bought');
SELECT count(*) FROM smcs_edges('links');
SELECT count(*) FROM smcs_edges('vague');
SELECT count(*) FROM smcs_edges('prices');
SELECT count(*) FROM smcs_edges('customers');
SELECT count(*) FROM smcs_discover('calls', '{1}', source => 'x', target => 'y');
RESET ROLE;

SET client_min_messages = warning;
DROP SCHEMA misreading CASCADE;
DROP ROLE regress_misreader;
