# One rebuild for all connections, where no worker helps: on a standby, and with no free worker.
# And the worker beside a shutdown and a crash.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsTest;
use Test::More;

my $reload = q{TRUNCATE band; INSERT INTO band SELECT i / 3, i / 3 + 1 + i % 3 FROM generate_series(0, 5999) i};
my $count = q{SELECT count(*) FROM smcs_edges('band')};
my $state = q{SELECT state FROM smcs_indexes WHERE edges_table = 'band'::regclass};

sub reads_table
{
	my ($connection, $edges, $name) = @_;
	my ($rows, $messages) = try_asking($connection, "SET client_min_messages = notice; $count");

	is($rows, $edges, $name);
	return $messages =~ /the table is read instead/ ? 1 : 0;
}

sub temporary_files { return scalar(() = glob($_[0]->data_dir . '/base/pgsql_tmp/*')) }

my $primary = start_server('primary', allows_streaming => 1,
	settings => "smcs.auto_refresh = on\nmax_worker_processes = 0\nrestart_after_crash = on");
my $writer = session($primary);
ask($writer, q{CREATE TABLE band (source integer, target integer); SELECT smcs_build('band')});
$primary->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->start;

sub replicate
{
	ask($writer, shift);
	$primary->wait_for_catchup($standby, 'replay', $primary->lsn('flush'));
	return;
}

replicate($reload);
my $old = session($standby);
ask($old, 'BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
replicate('INSERT INTO band VALUES (0, -1)');

my %pools = map { my $server = $_; $server->name => [ map { session($server) } 1 .. 3 ] } $primary, $standby;
foreach my $name (sort keys %pools)
{
	is_deeply([ map { reads_table($_, 6001, "a query on the $name") } @{ $pools{$name} } ],
		[ 1, 0, 0 ], "one connection of the $name reads the table");
}
is(reads_table($old, 6000, 'an older snapshot on the standby'), 0, 'starts from the same file');
is(temporary_files($standby), 1, 'there is one');
$_->quit foreach $old, @{ $pools{standby} };
$standby->stop;
is(temporary_files($standby), 0, 'and none after a shutdown');

is(ask($writer, $state), 'pending', 'with no free worker, the backlog waits');
is(temporary_files($primary), 1, 'and so does the file');
$primary->stop('immediate');
$primary->append_conf('postgresql.conf', 'max_worker_processes = 2');
$primary->start;
is(temporary_files($primary), 0, 'a crash leaves no file');

my $reader = session($primary);
ask($reader, "SET client_min_messages = warning; $count");
ok($primary->poll_query_until('postgres', $state, 'current'), 'a query starts the worker');

# A worker that is in the middle of its scan.
ask($reader, q{CREATE FUNCTION stalls(id integer) RETURNS boolean IMMUTABLE LANGUAGE plpgsql
		SET search_path = pg_catalog, pg_temp
		AS $$ BEGIN IF current_setting('lock_timeout') = '1s' THEN PERFORM pg_sleep(600); END IF; RETURN true; END $$;
	CREATE VIEW stalling AS SELECT * FROM band WHERE stalls(source);
	SELECT smcs_drop('band'); SELECT smcs_build('stalling', track => true)});
foreach my $mode (qw(smart fast))
{
	$primary->safe_psql('postgres', $reload);
	$reader->quit if $mode eq 'smart';
	ok($primary->poll_query_until('postgres', q{SELECT phase FROM smcs_progress}, 'reading table'),
		'a worker is busy');
	ok($primary->stop($mode, fail_ok => 1), "and does not hold up a $mode shutdown");
	$primary->start;
}
unlike(slurp_file($primary->logfile), qr/could not refresh/, 'which is no failure');

done_testing();
