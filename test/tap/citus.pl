# Distributed, reference, local and columnar tables get snapshots that have all their rows, and that
# are in nobody's way.  Needs Citus in the server's installation.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsOlder;
use SmcsTest;
use Test::More;

plan skip_all => 'this server has no Citus' unless has_extension('citus');

my $installation = older_installation();
install_files(files_exist('0.2.0') ? '0.2.0' : 'current');

# Nodes reach each other, and themselves, by the private socket.
my ($main, @workers) = map {
	my $server = PostgreSQL::Test::Cluster->new($_, install_path => $installation);
	my $host = $server->host;

	$server->init;
	$server->append_conf('postgresql.conf', "shared_preload_libraries = citus\n"
		  . "citus.local_hostname = '$host'\ncitus.enable_statistics_collection = off\n"
		  . "citus.node_conninfo = 'sslmode=disable'\ncitus.shard_count = 4\nssl = off");
	$server->start;
	$server->safe_psql('postgres', join ';', map { "CREATE EXTENSION IF NOT EXISTS $_" } qw(citus citus_columnar smcs));
	$server;
} qw(coordinator first second);

sub address { return "'" . $_[0]->host . "', " . $_[0]->port }

$main->safe_psql('postgres', 'SELECT citus_set_coordinator_host(' . address($main) . ');'
	  . join('', map { 'SELECT citus_add_node(' . address($_) . ');' } @workers));

my $triggers = q{SELECT count(*) FROM pg_trigger WHERE tgname LIKE 'smcs%'};
my $triangle = 'VALUES (1, 2), (2, 3), (3, 1)';
my $session;

sub edges_and_state
{
	return ask($session, "SELECT (SELECT count(*) FROM smcs_edges('$_[0]')),
		(SELECT state FROM smcs_indexes WHERE edges_table = '$_[0]'::regclass)");
}

$main->safe_psql('postgres', join('', map {
	"CREATE TABLE $_ (source integer, target integer); SELECT create_distributed_table('$_', 'source');
	SELECT smcs_build('$_'); INSERT INTO $_ $triangle;" } qw(refreshed dropped))
	  . 'SELECT start_metadata_sync_to_all_nodes()');
install_files('current');
$_->restart foreach $main, @workers;
$session = session($main);
SKIP:
{
	skip 'smcs 0.2.0 is built only from git history', 2 unless files_exist('0.2.0');
	is(edges_and_state('refreshed'), '3|invalid', 'an index that 0.2.0 made is invalid');
	cmp_ok($workers[0]->safe_psql('postgres', $triggers), '>', 0, 'and has triggers on the workers');
}
ask($session, q{SELECT smcs_refresh('refreshed'); SELECT smcs_drop('dropped');
	SELECT run_command_on_workers($$SELECT smcs_drop(edges_table) FROM smcs_indexes$$)});
is($_->safe_psql('postgres', $triggers), 0, 'no trigger is left on ' . $_->name) foreach $main, @workers;
is(edges_and_state('refreshed'), '3|snapshot', 'the refresh has all rows');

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
	is(edges_and_state($name), '3|snapshot', "$name: a snapshot");
	ask($session, 'CALL smcs_maintain()');
	is(edges_and_state($name), '4|snapshot', "$name: refreshed");
}

ask($session, q{CREATE VIEW over AS TABLE distributed; SELECT smcs_build('over', 'target', 'source', true)});
is(edges_and_state('over'), '4|snapshot', 'a view of a distributed table');
ask($session, q{SELECT start_metadata_sync_to_all_nodes();
	SELECT alter_distributed_table('distributed', shard_count => 6, cascade_to_colocated => false);
	SELECT undistribute_table('distributed')});
is($_->safe_psql('postgres', $triggers), 0, 'DDL copies no trigger to ' . $_->name) foreach @workers;

ask($session, qq{CREATE TABLE live (source integer, target integer); SELECT smcs_build('live');
	CREATE TABLE parted (LIKE live) PARTITION BY LIST (source); SELECT smcs_build('parted');
	CREATE TABLE part PARTITION OF parted DEFAULT USING columnar; INSERT INTO parted $triangle;
	CALL smcs_maintain()});
is(edges_and_state('parted'), '3|snapshot', 'a columnar partition comes after the build');
like((try_asking($session, q{SELECT create_distributed_table('live', 'source')}))[1],
	qr/ERROR: .*trigger/, 'a live index is in the way of distributing');
ask($session, q{SELECT smcs_build('live', track => false); SELECT create_distributed_table('live', 'source')});
is(edges_and_state('live'), '0|snapshot', q{until the manual's step});

ask($session, qq{CREATE TABLE later (source integer, target integer); SELECT smcs_build('later');
	ALTER TABLE later SET ACCESS METHOD columnar; INSERT INTO later $triangle});
is(edges_and_state('later'), '3|invalid', 'a live table becomes columnar, and can be written');

done_testing();
