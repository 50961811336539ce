# An index on a logical-replication subscriber follows what the subscription writes.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsTest;
use Test::More;

my $publisher = new_server('publisher', allows_streaming => 'logical',
	settings => "logical_decoding_work_mem = 64kB\nmax_prepared_transactions = 2");
my $subscriber = start_server('subscriber', settings => 'max_prepared_transactions = 2');
install_sample($publisher, 'postgres');
my ($writer, $reader) = (session($publisher), session($subscriber));

my $columns = '(source integer, target integer, PRIMARY KEY (source, target))';
my $leaves = q{
	CREATE TABLE leaves_low PARTITION OF leaves FOR VALUES FROM (MINVALUE) TO (4);
	CREATE TABLE leaves_high PARTITION OF leaves DEFAULT;};
my @tables = qw(edges routed leaves);

# `routed` has partitions only on the subscriber; those of `leaves` are replicated one by one.
ask($writer, qq{
	CREATE TABLE edges $columns;
	CREATE TABLE routed $columns;
	CREATE TABLE leaves $columns PARTITION BY RANGE (source); $leaves
	CREATE PUBLICATION graphs FOR TABLE edges, routed, leaves});
ask($reader, qq{
	CREATE TABLE edges $columns;
	CREATE TABLE routed $columns PARTITION BY RANGE (source);
	CREATE TABLE routed_low PARTITION OF routed FOR VALUES FROM (MINVALUE) TO (4);
	CREATE TABLE routed_high (target integer NOT NULL, source integer NOT NULL);
	ALTER TABLE routed ATTACH PARTITION routed_high DEFAULT;
	CREATE TABLE leaves $columns PARTITION BY RANGE (source); $leaves});

# An apply worker runs this view's code just before it commits.
ask($reader, q{
	CREATE FUNCTION is_shown(id integer) RETURNS boolean IMMUTABLE LANGUAGE plpgsql
		SET search_path = pg_catalog, pg_temp AS 'BEGIN RETURN id < 50; END';
	CREATE VIEW shown AS SELECT * FROM routed WHERE is_shown(source)});
my @indexed = (@tables, 'shown');
ask($reader, "SELECT smcs_build('$_', track => true)") foreach @indexed;

# The SQL with TABLE replaced by each table's name.
sub for_each_table
{
	my ($sql) = @_;

	return join(';', map { $sql =~ s/\bTABLE\b/$_/gr } @tables);
}

sub replicate
{
	my ($sql, $expected, $name) = @_;

	local $Test::Builder::Level = $Test::Builder::Level + 1;
	ask($writer, $sql);
	$publisher->wait_for_catchup('graphs');
	status_is($reader, "'$_'", $expected, "$_: $name") foreach @indexed;
	return;
}

ask($writer, for_each_table(q{CALL sample.advance('TABLE', 'original')}));
ask($reader, "CREATE SUBSCRIPTION graphs CONNECTION '" . $publisher->connstr
	  . " dbname=postgres' PUBLICATION graphs WITH (streaming, two_phase)");
$subscriber->wait_for_subscription_sync($publisher, 'graphs');
$subscriber->poll_query_until('postgres', q{SELECT subtwophasestate = 'e' FROM pg_subscription})
  or die 'two-phase commit is not enabled';
replicate('', 'original, from index, pending', 'the initial copy');
replicate(for_each_table(q{CALL sample.advance('TABLE', 'changed')}),
	'changed, from index, pending', 'inserts and deletes');
ask($reader, 'SELECT smcs_refresh()');

replicate(for_each_table('UPDATE TABLE SET source = target, target = source'),
	'changed, from index, pending', 'updates that move rows between partitions');
replicate(for_each_table('UPDATE TABLE SET source = target, target = source'),
	'changed, from index, pending', 'and back');
ask($reader, 'SELECT smcs_refresh()');

replicate(
	'BEGIN; SAVEPOINT bulk;'
	  . for_each_table('INSERT INTO TABLE SELECT 1, generate_series(100, 2000)')
	  . '; ROLLBACK TO bulk;'
	  . for_each_table(q{CALL sample.advance('TABLE', 'changed again')})
	  . q{; PREPARE TRANSACTION 'later'},
	'changed, from index, current',
	'a streamed transaction that is only prepared');
is(ask($reader, 'SELECT count(*) FROM pg_prepared_xacts'), 1, 'the subscriber has prepared it too');
replicate(q{COMMIT PREPARED 'later'}, 'changed again, from index, pending', 'and then committed');

ask($writer, 'BEGIN;' . for_each_table(q{INSERT INTO TABLE VALUES (1, 12); TRUNCATE TABLE;
	CALL sample.advance('TABLE', 'original')}) . '; COMMIT');
$publisher->wait_for_catchup('graphs');
like(ask($reader, "SELECT sample.status('$_')"), qr/^original, .* pending$/, "$_: TRUNCATE")
  foreach @indexed;
ask($reader, 'CALL smcs_maintain()');
replicate('', 'original, from index, current', 'refreshed after TRUNCATE');
is(ask($reader, "SELECT * FROM smcs_check('$_')"), '', "$_: smcs_check") foreach @indexed;

ask($writer, 'INSERT INTO routed VALUES (50, 1)');
$publisher->wait_for_catchup('graphs');
status_is($reader, q{'shown'}, 'original, from index, current', 'a row that the view leaves out');

done_testing();
