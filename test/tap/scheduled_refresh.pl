# smcs_maintain() refreshes from cron and from pg_cron, and both see when it fails.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsTest;
use Test::More;

my $server = start_server('main');
$ENV{PGPORT} = $server->port;

# The view comes between the tables in the order of refreshing, and fails once divisor holds 0.
$server->safe_psql('postgres', q{
	CALL sample.pending('earlier');
	CREATE TABLE divisor AS SELECT 1 AS value;
	CREATE VIEW fragile AS SELECT source / value AS source, target FROM earlier, divisor;
	SELECT smcs_build('fragile');
	CALL sample.pending('later')});

my $states = q{SELECT string_agg(state, ' ' ORDER BY edges_table) FROM smcs_indexes};

# Leaves a change pending in both tables.
sub prepare_run
{
	my ($divisor) = @_;

	$server->safe_psql('postgres', "UPDATE divisor SET value = $divisor;
		INSERT INTO earlier VALUES (1, 2); INSERT INTO later VALUES (1, 2)");
	$server->safe_psql('postgres', $states) eq 'pending snapshot pending' or die 'nothing pending';
	return;
}

sub all_refreshed
{
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return is($server->safe_psql('postgres', $states), 'current snapshot current', shift);
}

my @cron_line = ('psql', '-X', '-d', 'postgres', '-c', 'CALL smcs_maintain()');

prepare_run(1);
command_checks_all(\@cron_line, 0, [qr/^CALL$/], [qr/\A\z/], 'the cron line');
all_refreshed('the cron line refreshes');

prepare_run(0);
command_checks_all(
	\@cron_line, 1, [],
	[ qr/ERROR: +could not refresh/, qr/fragile: division by zero/ ],
	'the cron line with a failure');
all_refreshed('the cron line refreshes the others all the same');

SKIP:
{
	skip 'pg_cron is not installed', 5
	  unless $server->safe_psql('postgres',
		q{SELECT count(*) FROM pg_available_extensions WHERE name = 'pg_cron'});

	$server->append_conf('postgresql.conf',
		"shared_preload_libraries = pg_cron\ncron.host = '" . $server->host . "'");
	$server->restart;

	# The shortest other schedule would take a minute.
	$server->safe_psql('postgres', q{CREATE EXTENSION pg_cron;
		SELECT cron.schedule('smcs', '@reboot', 'CALL smcs_maintain()')});

	my $run_job = sub {
		my $runs = q{FROM cron.job_run_details WHERE status IN ('succeeded', 'failed')};

		$server->safe_psql('postgres', 'TRUNCATE cron.job_run_details');
		prepare_run(shift);
		$server->restart;
		$server->poll_query_until('postgres', "SELECT count(*) > 0 $runs") or die 'no run';
		return $server->safe_psql('postgres', "SELECT status, return_message $runs");
	};

	is($run_job->(1), 'succeeded|CALL', 'pg_cron runs it');
	all_refreshed('pg_cron refreshes');
	like($run_job->(0), qr/^failed\|.*fragile: division by zero/s, 'pg_cron shows a failure');
	all_refreshed('pg_cron refreshes the others all the same');
	status_is(session($server), q{'later'}, 'changed, from index, current', 'the answers are right');
}

done_testing();
