-- A 5-clique and a 4-clique joined by two edges, a leaf, and a triangle apart from them.
\set ECHO none
CREATE TABLE edges (source integer, target integer);
INSERT INTO edges
SELECT a, b FROM generate_series(1, 5) a, generate_series(a + 1, 5) b
UNION ALL SELECT a, b FROM generate_series(6, 9) a, generate_series(a + 1, 9) b
UNION ALL VALUES (4, 6), (5, 7), (9, 10), (20, 21), (21, 22), (22, 20);
\set ECHO all
