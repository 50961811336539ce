# A publication FOR ALL TABLES breaks no write, and leaves each side its own indexes.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsTest;
use Test::More;

my @servers = map { new_server($_, allows_streaming => 'logical') } qw(publisher subscriber);
my ($publisher, $subscriber) = @servers;
my ($writer, $reader) = map { session($_) } @servers;

foreach my $server (@servers)
{
	install_sample($server, 'postgres');
	$server->safe_psql('postgres', q{
		CREATE TABLE edges (source integer, target integer, PRIMARY KEY (source, target));
		CREATE TABLE theirs (LIKE edges INCLUDING ALL);
		SELECT smcs_build('edges')});
}

# The harder case: rows of the publisher's index have the keys of the subscriber's own.
my $oid = q{SELECT 'edges'::regclass::oid};
is(ask($writer, $oid), ask($reader, $oid), 'the table has one OID on both sides');

ask($writer, q{CREATE PUBLICATION everything FOR ALL TABLES;
	CALL sample.advance('edges', 'original'); CALL sample.pending('theirs')});
ask($reader, "TRUNCATE sample.steps, sample.expected;
	CREATE SUBSCRIPTION everything CONNECTION '" . $publisher->connstr
	  . " dbname=postgres' PUBLICATION everything");
$subscriber->wait_for_subscription_sync($publisher, 'everything');
status_is($reader, q{'edges'}, 'original, from index, pending', 'the initial copy');
status_is($reader, q{'theirs'}, 'changed, from table, unlisted', 'an index is not replicated');
ask($reader, 'SELECT smcs_refresh()');

sub replicate
{
	my ($sql, $published, $subscribed) = @_;

	local $Test::Builder::Level = $Test::Builder::Level + 1;
	ask($writer, $sql);
	$publisher->wait_for_catchup('everything');
	status_is($writer, q{'edges'}, $published, "publisher: $sql");
	status_is($reader, q{'edges'}, $subscribed, "subscriber: $sql");
	return;
}

my $pending = 'changed, from index, pending';
replicate(q{CALL sample.advance('edges', 'changed')}, $pending, $pending);
replicate('CALL smcs_maintain()', 'changed, from index, current', $pending);
replicate(q{SELECT smcs_build('edges')}, 'changed, from index, current', $pending);
replicate(q{SELECT smcs_drop('edges')}, 'changed, from table, unlisted', $pending);
replicate(
	q{DROP TABLE theirs; CALL sample.advance('edges', 'changed again')},
	'changed again, from table, unlisted',
	'changed again, from index, pending');

is(ask($reader, q{SELECT action, changes FROM smcs_refresh()}), 'incremental|5', 'its own changes');
is(ask($reader, q{SELECT * FROM smcs_check('edges')}), '', 'smcs_check');

# A subscription from before the extension, on a database that never gets it.
foreach my $server (@servers)
{
	$server->safe_psql('postgres', 'CREATE DATABASE older');
	$server->safe_psql('older',
		'CREATE TABLE edges (source integer, target integer, PRIMARY KEY (source, target))');
}
$publisher->safe_psql('older', 'CREATE PUBLICATION older FOR ALL TABLES');
$subscriber->safe_psql('older', "CREATE SUBSCRIPTION older CONNECTION '" . $publisher->connstr
	  . " dbname=older' PUBLICATION older");
$subscriber->wait_for_subscription_sync($publisher, 'older', 'older');
$publisher->safe_psql('older', q{
	CREATE EXTENSION smcs;
	SELECT smcs_build('edges');
	INSERT INTO edges VALUES (1, 2);
	CALL smcs_maintain();
	INSERT INTO edges SELECT 1, generate_series(3, 20001);
	CALL smcs_maintain();
	SELECT smcs_drop('edges');
	DELETE FROM edges WHERE target > 100});
$publisher->wait_for_catchup('older');
is($subscriber->safe_psql('older', 'SELECT count(*) FROM edges'),
	99, 'a subscriber without the extension goes on');

unlike(slurp_file($_->logfile), qr/ERROR/, $_->name . ' logs no error') foreach @servers;

# The manual's ways for a role that is no superuser.  The first begins by being refused.
my ($grant) = slurp_file('doc/tools.md') =~ /^(GRANT .* TO replicator;)$/m;
my @ways = (
	[ 'granted', 'ALL TABLES', $grant ],
	[ 'by_schema', 'TABLES IN SCHEMA public', '' ],
	[ 'reading_all', 'ALL TABLES', 'GRANT pg_read_all_data TO replicator' ]);

ask($writer, 'CREATE ROLE replicator LOGIN REPLICATION');
foreach (@ways)
{
	my ($name, $tables, $remedy) = @$_;
	my $logged = -s $subscriber->logfile;

	foreach my $server (@servers)
	{
		$server->safe_psql('postgres', "CREATE DATABASE $name");
		$server->safe_psql($name, q{CREATE EXTENSION smcs;
			CREATE TABLE edges (source integer, target integer); SELECT smcs_build('edges')});
	}
	$publisher->safe_psql($name, "INSERT INTO edges VALUES (1, 2), (2, 3);
		GRANT SELECT ON edges TO replicator; CREATE PUBLICATION $name FOR $tables");
	$subscriber->safe_psql($name, "CREATE SUBSCRIPTION $name CONNECTION '" . $publisher->connstr
		  . " dbname=$name user=replicator' PUBLICATION $name");
	if ($remedy)
	{
		$subscriber->wait_for_log(qr/permission denied for table/, $logged);
		$publisher->safe_psql($name, $remedy);
		is( $publisher->safe_psql($name, 'SET ROLE replicator;
				SELECT FROM smcs_internal.pages UNION SELECT FROM smcs_internal.changes;
				\echo :ROW_COUNT'),
			0, "$name: the role sees no stored rows");
	}
	$subscriber->wait_for_subscription_sync($publisher, $name, $name);
	$publisher->safe_psql($name, 'REVOKE ALL ON ALL TABLES IN SCHEMA smcs_internal FROM replicator;
		INSERT INTO edges VALUES (3, 1)');
	$publisher->wait_for_catchup($name);
	is( $subscriber->safe_psql($name,
			q{SELECT smcs_connectivity('edges', '{1,2}'), state FROM smcs_indexes}),
		'2|pending', "$name: the subscription syncs and goes on");
	$subscriber->safe_psql($name, "DROP SUBSCRIPTION $name");
}

done_testing();
