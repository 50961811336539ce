# Hypertables, their chunks and continuous aggregates get snapshots that have all their rows, and
# that are in nobody's way.  The manual's recipes work.  Needs TimescaleDB in the server's installation.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsManual;
use SmcsOlder;
use SmcsTest;
use Test::More;

plan skip_all => 'this server has no TimescaleDB' unless has_extension('timescaledb');

my $installation = older_installation();
install_files(files_exist('0.2.0') ? '0.2.0' : 'current');
my $server = start_server('main', install_path => $installation,
	settings => "shared_preload_libraries = timescaledb\ntimescaledb.telemetry_level = off\n"
	  . 'timescaledb.max_background_workers = 0');
$server->safe_psql('postgres', 'CREATE EXTENSION timescaledb');

my $triggers = q{SELECT count(*) FROM pg_trigger WHERE tgname LIKE 'smcs%'};

sub hypertable
{
	my ($name) = @_;

	return "CREATE TABLE $name (t integer NOT NULL, source integer, target integer, kind integer);
		SELECT create_hypertable('$name', by_range('t', 100));
		ALTER TABLE $name SET (timescaledb.compress, timescaledb.compress_segmentby = 'source',
			timescaledb.compress_orderby = 't');";
}

sub compress { return "SELECT count(compress_chunk(c)) FROM show_chunks('$_[0]') c;" }

$server->safe_psql('postgres', join '', map {
	hypertable($_) . "INSERT INTO $_ VALUES (1, 1, 2); SELECT smcs_build('$_');
		INSERT INTO $_ VALUES (101, 2, 3);" } qw(refreshed dropped));
install_files('current');
my $session = session($server);
SKIP:
{
	skip 'smcs 0.2.0 is built only from git history', 1 unless files_exist('0.2.0');
	is(edges_and_state($session, 'refreshed'), '2|invalid', 'an index that 0.2.0 made is invalid');
}
ask($session, q{SELECT smcs_refresh('refreshed'); SELECT smcs_drop('dropped')});
is(ask($session, $triggers), 0, 'a refresh and a drop remove all triggers');
ask($session, 'INSERT INTO refreshed VALUES (1, 3, 1); DROP TABLE dropped');
is(edges_and_state($session, 'refreshed'), '2|snapshot', 'and writes go on');

ask($session, hypertable('e') . 'INSERT INTO e VALUES (1, 2, 3), (1, 3, 1), (101, 1, 2);' . compress('e'));
like((try_asking($session, q{SELECT smcs_build('e')}))[1],
	qr/NOTICE: .* is a snapshot.*managed by TimescaleDB/s, 'a build gives a snapshot');
is(edges_and_state($session, 'e'), '3|snapshot', 'with the compressed rows');
my $chunk = ask($session, q{SELECT show_chunks('e', older_than => 100)});
ask($session, "SELECT smcs_build('$chunk'); TRUNCATE $chunk; INSERT INTO e VALUES (1, 7, 8), (201, 8, 9);
	SELECT smcs_refresh()");
is(edges_and_state($session, 'e'), '3|snapshot', 'a refresh follows TRUNCATE and new chunks');
is(edges_and_state($session, $chunk), '1|snapshot', 'a chunk gets a snapshot too');

ask($session, q{CREATE TABLE timed (at timestamptz NOT NULL, source integer, target integer);
	INSERT INTO timed VALUES ('2020-01-01', 1, 2); SELECT smcs_build('timed');
	SELECT create_hypertable('timed', by_range('at'), migrate_data => true);
	INSERT INTO timed VALUES ('2020-01-01', 2, 3)});
is(edges_and_state($session, 'timed'), '2|invalid', 'a table is converted after the build');
ask($session, q{SELECT smcs_refresh('timed');
	CREATE MATERIALIZED VIEW daily WITH (timescaledb.continuous) AS
	SELECT time_bucket('1 day', at) AS day, source, target, count(*) FROM timed GROUP BY 1, 2, 3;
	SELECT smcs_build('daily', 'target', 'source', true);
	ALTER MATERIALIZED VIEW daily SET (timescaledb.materialized_only = false); INSERT INTO timed VALUES ('2020-01-01', 3, 1);
	CALL refresh_continuous_aggregate('daily', NULL, NULL); SELECT smcs_refresh('daily')});
is(edges_and_state($session, 'daily'), '3|snapshot', 'a continuous aggregate can be refreshed');
is(ask($session, "$triggers AND tgname <> 'smcs_definition'"), 0, 'none of these is tracked');

# Each query stops at an advisory lock, after its snapshot, while rows are compressed.
my $other = session($server);
ask($session, hypertable('bare') . 'INSERT INTO bare VALUES (1, 1, 2);' . compress('bare'));
my $count = 1;
foreach my $call (q{smcs_edges('bare')}, q{smcs_maximum_sql('SELECT source, target FROM bare', '{1}') OFFSET 1})
{
	$count++;
	ask($other, "INSERT INTO bare VALUES (2, 1, $count + 1); SELECT pg_advisory_lock(1)");
	begin_asking($session, "SELECT pg_advisory_xact_lock(1), (SELECT count(*) FROM bare),
		(SELECT count(*) FROM (SELECT FROM $call) c)");
	$server->poll_query_until('postgres', 'SELECT bool_or(NOT granted) FROM pg_locks');
	ask($other, compress('bare') . 'SELECT pg_advisory_unlock(1)');
	is((answer($session))[0], "|$count|$count", "$call beside a recompression");
}

ask($session, hypertable('busy') . 'INSERT INTO busy SELECT (a + b) % 3 * 100 + a, a, b
	FROM generate_series(1, 8) a, generate_series(1, 8) b WHERE a < b;' . compress('busy')
	  . q{CREATE TABLE sizes (edges bigint); CREATE SEQUENCE rounds});
ask($_, 'SET client_min_messages = error') foreach $session, $other;
begin_asking($other, q{DO $$ BEGIN WHILE nextval('rounds') < 400 LOOP
	UPDATE busy SET kind = 1 WHERE source = 2; COMMIT;
	PERFORM compress_chunk(c) FROM show_chunks('busy') c; COMMIT; END LOOP; END $$});
ask($session, q{DO $$ BEGIN WHILE (SELECT last_value FROM rounds) < 400 LOOP
	INSERT INTO sizes SELECT edges FROM smcs_build('busy'); COMMIT; END LOOP; END $$});
is((answer($other))[1], '', 'compression goes on beside builds');
is(ask($session, 'SELECT DISTINCT edges FROM sizes'), 28, 'which all have every edge');
note ask($session, 'SELECT count(*) FROM sizes'), ' builds';

ask($session, 'ALTER EXTENSION smcs UPDATE');
example_works($server, 'engines.md', $_)
  foreach 'TimescaleDB and columnar tables', 'A window of a hypertable', 'A continuous aggregate';

# Four days pass, so that the call from 3 to 1 leaves the week.  Then 4 calls 5, who calls back.
ask($session, q{CREATE TABLE earlier AS SELECT at - interval '4 days 2 hours', caller, callee FROM calls;
	DELETE FROM calls; INSERT INTO calls TABLE earlier; INSERT INTO calls VALUES (now(), 4, 5), (now(), 5, 4)});
my $graphs = q{SET TIME ZONE 'Asia/Tokyo'; SELECT string_agg(source || '-' || target, ' ' ORDER BY source, target)
	FROM unnest('{last_week, regulars}'::regclass[]) graph, smcs_edges(graph) GROUP BY graph ORDER BY graph};
is(ask($session, $graphs), "1-2 1-3 2-3\n1-2 3-4", 'the snapshots stand still, in any time zone');
SKIP:
{
	my $schedule = example('engines.md', 'The scheduled refresh');

	skip 'pg_cron is not installed', 2 unless has_extension('pg_cron');
	$server->append_conf('postgresql.conf', cron_settings($server, 'timescaledb'));
	$server->restart;
	$server->safe_psql('postgres', "CREATE EXTENSION pg_cron; $schedule");
	is(run_scheduled_job($server), 'succeeded|CALL', 'pg_cron runs the refresh');
	is(ask(session($server), $graphs), "1-2 2-3 4-5\n1-2 3-4 4-5", 'which moves the window and the aggregate');
}
all_examples_ran('engines.md');

done_testing();
