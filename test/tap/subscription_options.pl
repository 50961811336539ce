# Indexes on a subscriber follow it under the options of PostgreSQL 16 and later: a binary first
# copy, parallel apply workers, and applying as the table's owner or the subscription's.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsTest;
use Test::More;

plan skip_all => 'needs PostgreSQL 16' if (run_command([qw(postgres -V)]))[0] =~ /\) 15/;

my $publisher = start_server('publisher', allows_streaming => 'logical',
	settings => 'debug_logical_replication_streaming = immediate');
my $subscriber = new_server('subscriber', settings => 'wal_retrieve_retry_interval = 100ms');
install_sample($subscriber, 'postgres');
my ($writer, $reader) = (session($publisher), session($subscriber));

my $table = 'CREATE TABLE edges (source integer, target integer, PRIMARY KEY (source, target))';
ask($writer, qq{$table; CALL sample.advance('edges', 'original'); SELECT smcs_build('edges');
	CREATE PUBLICATION everything FOR ALL TABLES});
ask($reader, qq{$table; TRUNCATE sample.steps, sample.expected; CREATE ROLE holder;
	CREATE VIEW shown AS SELECT abs(source) AS source, target FROM edges WHERE target < 100;
	ALTER TABLE edges OWNER TO holder; ALTER VIEW shown OWNER TO holder;
	SELECT smcs_build('edges'), smcs_build('shown', track => true)});

sub both_are
{
	my ($expected, $name) = @_;

	local $Test::Builder::Level = $Test::Builder::Level + 1;
	$publisher->wait_for_catchup('everything');
	status_is($reader, "'$_'", $expected, "$_: $name") foreach qw(edges shown);
	return;
}

ask($reader, "CREATE SUBSCRIPTION everything CONNECTION '" . $publisher->connstr
	  . " dbname=postgres' PUBLICATION everything WITH (binary, streaming = parallel)");
$subscriber->wait_for_subscription_sync($publisher, 'everything');
both_are('original, from index, pending', 'a binary first copy');
is(ask($reader, 'SELECT count(*) FROM smcs_internal.definitions'), 2, 'it brings no definition');

# Just after the first copy, the apply worker may keep a transaction to itself.
my $parallel = q{SELECT count(*) > 0 FROM pg_stat_activity
	WHERE backend_type = 'logical replication parallel worker'};
for (my $tries = 0; $tries < 100 && $subscriber->safe_psql('postgres', $parallel) eq 'f'; $tries++)
{
	ask($writer, 'UPDATE edges SET target = target');
	$publisher->wait_for_catchup('everything');
}

ask($reader, 'CALL smcs_maintain()');
ask($writer, q{BEGIN; CALL sample.advance('edges', 'changed');
	SAVEPOINT undone; DELETE FROM edges; ROLLBACK TO undone;
	SAVEPOINT kept; INSERT INTO edges VALUES (1, 20); SAVEPOINT deeper; INSERT INTO edges VALUES (2, 20);
	ROLLBACK TO deeper; RELEASE kept; DELETE FROM edges WHERE (source, target) = (1, 20)});

# Only WAL that is flushed is sent.
$publisher->safe_psql('postgres', 'SELECT pg_switch_wal()');
ok($subscriber->poll_query_until('postgres', "$parallel AND backend_xid IS NOT NULL"),
	'a parallel worker applies the open transaction');
status_is($reader, q{'edges'}, 'original, from index, current', 'which is not seen yet');
ask($writer, 'COMMIT; BEGIN; DELETE FROM edges; ROLLBACK; SELECT pg_current_xact_id()');
both_are('changed, from index, pending', 'a parallel worker, with savepoints and a rollback');

ask($reader, 'ALTER SUBSCRIPTION everything SET (run_as_owner)');
ask($writer, q{CALL sample.advance('edges', 'changed again')});
both_are('changed again, from index, pending', 'run_as_owner');
is(ask($reader, "SELECT * FROM smcs_check('$_')"), '', "$_: smcs_check") foreach qw(edges shown);

done_testing();
