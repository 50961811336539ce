# Distributed, reference, local and columnar tables get snapshots that have all their rows, and that
# are in nobody's way.  The manual's recipe spreads a batch over the workers.  Needs Citus in the
# server's installation.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsManual;
use SmcsOlder;
use SmcsTest;
use Test::More;

plan skip_all => 'this server has no Citus' unless has_extension('citus');

my $installation = older_installation();
install_files(files_exist('0.2.0') ? '0.2.0' : 'current');

# Nodes reach each other, and themselves, by the private socket.
sub start_node
{
	my $server = PostgreSQL::Test::Cluster->new($_[0], install_path => $installation);
	my $host = $server->host;

	$server->init;
	$server->append_conf('postgresql.conf', "shared_preload_libraries = citus\n"
		  . "citus.local_hostname = '$host'\ncitus.enable_statistics_collection = off\n"
		  . "citus.node_conninfo = 'sslmode=disable'\ncitus.shard_count = 4\nssl = off\n"
		  . 'track_functions = all');
	$server->start;
	$server->safe_psql('postgres', join ';', map { "CREATE EXTENSION IF NOT EXISTS $_" } qw(citus citus_columnar smcs));
	return $server;
}

my ($main, @workers) = map { start_node($_) } qw(coordinator first second);

sub address { return "'" . $_[0]->host . "', " . $_[0]->port }

$main->safe_psql('postgres', 'SELECT citus_set_coordinator_host(' . address($main) . ');'
	  . join('', map { 'SELECT citus_add_node(' . address($_) . ');' } @workers));

my $triggers = q{SELECT count(*) FROM pg_trigger WHERE tgname LIKE 'smcs%'};
my $triangle = 'VALUES (1, 2), (2, 3), (3, 1)';

$main->safe_psql('postgres', join('', map {
	"CREATE TABLE $_ (source integer, target integer); SELECT create_distributed_table('$_', 'source');
	SELECT smcs_build('$_'); INSERT INTO $_ $triangle;" } qw(refreshed dropped))
	  . 'SELECT start_metadata_sync_to_all_nodes()');
install_files('current');
$_->restart foreach $main, @workers;
my $session = session($main);
SKIP:
{
	skip 'smcs 0.2.0 is built only from git history', 2 unless files_exist('0.2.0');
	is(edges_and_state($session, 'refreshed'), '3|invalid', 'an index that 0.2.0 made is invalid');
	cmp_ok($workers[0]->safe_psql('postgres', $triggers), '>', 0, 'and has triggers on the workers');
}
ask($session, q{SELECT smcs_refresh('refreshed'); SELECT smcs_drop('dropped')});
example_works($main, 'citus.md', 'After smcs 0.2.0');
is($_->safe_psql('postgres', $triggers), 0, 'no trigger is left on ' . $_->name) foreach $main, @workers;
is(edges_and_state($session, 'refreshed'), '3|snapshot', 'the refresh has all rows');

ask($session, q{CREATE TABLE people (id integer PRIMARY KEY); SELECT create_reference_table('people');
	INSERT INTO people VALUES (1), (2), (3)});
my %kinds = (
	distributed => q{SELECT create_distributed_table('distributed', 'source')},
	reference => q{SELECT create_reference_table('reference')},
	keyed => 'ALTER TABLE keyed ADD FOREIGN KEY (source) REFERENCES people',
	columns => 'ALTER TABLE columns SET ACCESS METHOD columnar');
foreach my $name (sort keys %kinds)
{
	ask($session, "CREATE TABLE $name (source integer, target integer, other integer);
		SELECT smcs_build('$name', 'other', 'target', track => false); $kinds{$name};
		INSERT INTO $name $triangle");
	like((try_asking($session, "SELECT smcs_build('$name', 'source', 'target')"))[1],
		qr/NOTICE: .* is a snapshot.*(managed by Citus|access method columnar)/s, "$name: a NOTICE");
	ask($session, "INSERT INTO $name VALUES (1, 4)");
	is(edges_and_state($session, $name), '3|snapshot', "$name: a snapshot");
	ask($session, 'CALL smcs_maintain()');
	is(edges_and_state($session, $name), '4|snapshot', "$name: refreshed");
}

ask($session, q{CREATE VIEW over AS TABLE distributed; SELECT smcs_build('over', 'target', 'source', true)});
is(edges_and_state($session, 'over'), '4|snapshot', 'a view of a distributed table');
ask($session, q{SELECT start_metadata_sync_to_all_nodes();
	SELECT alter_distributed_table('distributed', shard_count => 6, cascade_to_colocated => false);
	SELECT undistribute_table('distributed')});
is($_->safe_psql('postgres', $triggers), 0, 'DDL copies no trigger to ' . $_->name) foreach @workers;

ask($session, qq{CREATE TABLE parted (source integer, target integer) PARTITION BY LIST (source);
	SELECT smcs_build('parted');
	CREATE TABLE part PARTITION OF parted DEFAULT USING columnar; INSERT INTO parted $triangle;
	CALL smcs_maintain()});
is(edges_and_state($session, 'parted'), '3|snapshot', 'a columnar partition comes after the build');

ask($session, qq{CREATE TABLE later (source integer, target integer); SELECT smcs_build('later');
	ALTER TABLE later SET ACCESS METHOD columnar; INSERT INTO later $triangle});
is(edges_and_state($session, 'later'), '3|invalid', 'a live table becomes columnar, and can be written');

# From here on it is the manual's page.  Right answers come from a local copy of the rows.
ask($session, 'ALTER EXTENSION smcs UPDATE;' . slurp_file('demo/karate.sql'));
example_works($main, 'citus.md', $_) foreach 'Citus', 'One index, on the coordinator';

sub batch
{
	my ($members, $graph) = @_;

	return "SELECT id, node, rank FROM $members, LATERAL smcs_community('$graph', ARRAY[id]) ORDER BY 1, 2";
}

sub right_batch
{
	ask($session, 'DROP TABLE IF EXISTS plain; CREATE TEMPORARY TABLE plain AS SELECT member, friend FROM ties');
	return ask($session, batch('generate_series(1, 34) id', 'plain'));
}

sub on_each_node
{
	return ask($session, "SELECT string_agg(result, ' ' ORDER BY nodeid) FROM run_command_on_all_nodes(\$\$$_[0]\$\$)");
}

my $edges = q{SELECT count(*) FROM smcs_edges('graph')};
my $no_index = qr/ERROR: +cannot execute a distributed query from a query on a shard/;
like((try_asking($session, batch('members', 'ties')))[1], $no_index, 'a worker without an index refuses');

example_works($main, 'citus.md', 'The same index on every node');
is(on_each_node($edges), '78 78 78', 'every node has the graph');

# Each server counts the calls that it ran, and reports them when the connection ends.
my $calls = q{SELECT coalesce(sum(calls), 0) FROM pg_stat_user_functions WHERE funcname = 'smcs_community'};
$session->quit;
foreach my $server ($main, @workers)
{
	$server->restart;
	$server->safe_psql('postgres', 'SELECT pg_stat_reset()');
}
example_works($main, 'citus.md', 'A batch on the workers');
$_->restart foreach $main, @workers;
$session = session($main);
is(ask($session, $calls), 0, 'the coordinator makes none of its calls');
foreach my $worker (@workers)
{
	my ($held, $asked_again) = split /\|/, ask($session, q{SELECT count(*), count(*) FILTER (WHERE id IN (1, 6))
		FROM generate_series(1, 34) id JOIN pg_dist_shard_placement
		ON shardid = get_shard_id_for_distribution_column('members', id) WHERE nodeport = } . $worker->port);

	cmp_ok($held, '>', 0, $worker->name . ' has members');
	is($worker->safe_psql('postgres', $calls), $held + $asked_again, 'and makes the calls for those');
}
my $before = right_batch();
is(ask($session, 'TABLE circles ORDER BY 1, 2'), $before, q{the batch's answers are right});

ask($session, 'INSERT INTO ties VALUES (1, 17), (5, 17), (11, 17)');
isnt(right_batch(), $before, 'a write changes the right answers');
is(ask($session, batch('members', 'graph')), $before, q{but not yet the workers'});
SKIP:
{
	my $schedule = example('citus.md', 'The scheduled refresh');

	skip 'pg_cron is not installed', 2 unless has_extension('pg_cron');
	$main->append_conf('postgresql.conf', cron_settings($main, 'citus'));
	$main->restart;
	$main->safe_psql('postgres', $schedule);
	is(run_scheduled_job($main), 'succeeded|CALL', 'pg_cron runs the refresh');
	$session = session($main);
	is(ask($session, batch('members', 'graph')), right_batch(), 'after which they have it');
}

ask($session, 'CALL refresh_graph(); INSERT INTO ties VALUES (34, 35)');
my $other = session($workers[1]);
ask($other, q{ALTER SYSTEM SET lock_timeout = '1s'; SELECT pg_reload_conf(); BEGIN; LOCK smcs_internal.pages});
like((try_asking($session, 'CALL refresh_graph()'))[1],
	qr/ERROR: +could not index.*\nDETAIL: +node 3: .*lock timeout/, 'a build that fails is named');
ask($other, 'ROLLBACK; ALTER SYSTEM RESET lock_timeout; SELECT pg_reload_conf()');
is(on_each_node($edges), '82 82 81', 'and its node keeps the older index');
$workers[1]->stop;
like((try_asking($session, 'CALL refresh_graph()'))[1], qr/ERROR: +connection/, 'a worker is down');
$workers[1]->start;
is(on_each_node($edges), '82 82 81', 'and nothing changes');

my ($locking) = example('citus.md', 'The same index on every node') =~ /CREATE (PROCEDURE.*END \$\$)/s;
ask($session, 'CREATE OR REPLACE ' . $locking =~ s/-- LOCK/LOCK/r);
$other = session($workers[1]);
ask($other, 'BEGIN; INSERT INTO ties SELECT id, 36 FROM generate_series(1, 10) id');
begin_asking($session, 'CALL refresh_graph()');
ok($workers[1]->poll_query_until('postgres', 'SELECT bool_or(NOT granted) FROM pg_locks'),
	'with the LOCK, the copy waits for a writer on any node');
ask($other, 'COMMIT');
answer($session);
is(on_each_node($edges), '92 92 92', 'and has all of its rows');

ask($session, 'SELECT start_metadata_sync_to_all_nodes()');
like((try_asking($session, batch('members', 'graph')))[1], $no_index, q{a sync removes the workers' indexes});
my $third = start_node('third');
ask($session, 'SELECT citus_add_node(' . address($third) . q{); CALL refresh_graph();
	SELECT replicate_reference_tables('block_writes');
	SELECT citus_move_shard_placement(shardid, nodename, nodeport, } . address($third) . q{, 'block_writes')
	FROM pg_dist_shard_placement WHERE shardid = get_shard_id_for_distribution_column('members', 1)});
is(ask($session, batch('members', 'graph')), right_batch(), 'a refresh mends them, and serves a new worker');

ask($session, q{SELECT smcs_build('edges')});
like((try_asking($session, q{SELECT create_distributed_table('edges', 'source')}))[1],
	qr/ERROR: .*trigger/, 'a live index is in the way of distributing');
example_works($main, 'citus.md', 'Converting a table that has an index');
is(edges_and_state($session, 'edges'), '78|snapshot', q{until the manual's step});
all_examples_ran('citus.md');

done_testing();
