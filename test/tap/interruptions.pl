# A cancel, a statement_timeout or a SIGKILL in any phase leaves the old index whole.
#
# A lock on one of the internal tables holds a call at a known point, and keeps it from finishing.
# Phases that wait for nothing are caught by watching smcs_progress.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsTest;
use Test::More;

my $server = start_server('main', settings => "restart_after_crash = on\nautovacuum = off");

$server->safe_psql('postgres', q{
	CREATE TABLE edges AS SELECT * FROM sample.crowd(100000);
	CREATE TABLE original AS TABLE edges;
	SELECT smcs_build('edges');
	INSERT INTO edges SELECT source, source + 100000 FROM original LIMIT 500;
	CALL sample.advance('edges', 'original');
	DELETE FROM edges WHERE source = 2000;
	CREATE TABLE plain AS TABLE edges;

	-- The phase that the process is in, once it has been in the wanted one or waits for a lock.
	CREATE FUNCTION watch(process integer, wanted text) RETURNS text LANGUAGE plpgsql AS $$
	DECLARE
		seen text;
	BEGIN
		LOOP
			PERFORM pg_stat_clear_snapshot();
			seen := (SELECT phase FROM smcs_progress WHERE pid = process);
			IF seen = wanted OR pg_blocking_pids(process) <> '{}' THEN
				PERFORM pg_stat_clear_snapshot();
				RETURN (SELECT phase FROM smcs_progress WHERE pid = process);
			END IF;
			PERFORM pg_sleep(0.001);
		END LOOP;
	END $$;
	CHECKPOINT});

my ($worker, $holder, $pid);

sub connect_both
{
	($worker, $holder) = (session($server), session($server));
	$pid = ask($worker, 'SELECT pg_backend_pid()');
	ask($holder, q{SET statement_timeout = '1min'});
	return;
}

connect_both();
my $stored_rows = q{SELECT (SELECT md5(i::text) FROM smcs_internal.indexes i),
	(SELECT sum(hashtext(md5(data) || page || checksum)) FROM smcs_internal.pages),
	(SELECT sum(hashtext(c::text)) FROM smcs_internal.changes c)};
my $stored = ask($worker, $stored_rows);
my $digest = ask($worker, q{SELECT sample.digest('plain')});

sub is_whole
{
	my ($name) = @_;

	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return is(
		join('', try_asking($worker, qq{$stored_rows; SELECT sample.digest('edges');
			SELECT count(*) FROM smcs_progress})),
		"$stored\n$digest\n0", "$name: the index is as it was, and answers");
}

# Both end a call that is in the phase, and return the phase that it was last seen in.
sub cancel
{
	my ($phase) = @_;
	my $seen = ask($holder, "SELECT watch($pid, '$phase'), pg_cancel_backend($pid)");

	(answer($worker))[1] =~ /canceling statement due to user request/ or die 'not cancelled';
	ask($holder, 'ROLLBACK');
	return $seen =~ s/\|t$//r;
}

sub sigkill
{
	my ($phase) = @_;
	my $offset = -s $server->logfile;
	my $seen = ask($holder, "SELECT watch($pid, '$phase')");

	kill 'KILL', $pid or die "could not kill $pid";
	$server->wait_for_log(qr/ready to accept connections/, $offset);
	$_->{run}->kill_kill foreach ($worker, $holder);
	connect_both();
	return $seen;
}

my $build = q{SELECT smcs_build('edges')};
my $refresh = q{SELECT smcs_refresh('edges')};
my $at_the_end = 'smcs_internal.indexes IN SHARE MODE';

# The call, its phase, the lock that holds it, and whether it is caught only on reaching that lock.
my @points = (
	[ $build, 'waiting for locks', 'edges', 1 ],
	[ $build, 'reading table', $at_the_end, 0 ],
	[ $build, 'sorting edges', $at_the_end, 0 ],
	[ $build, 'decomposing', $at_the_end, 0 ],
	[ $build, 'writing pages', $at_the_end, 0 ],
	[ $build, 'writing pages', $at_the_end, 1 ],
	[ $refresh, 'applying changes', 'smcs_internal.pages', 1 ],
	[ $refresh, 'writing pages', 'smcs_internal.changes IN SHARE MODE', 1 ],
	[ 'CALL smcs_maintain()', 'writing pages', $at_the_end, 1 ]);

foreach (@points)
{
	my ($call, $phase, $lock, $held) = @$_;
	my $name = "$call, $phase" . ($held ? ', held' : '');

	foreach my $ending ([ 'cancel', \&cancel ], [ 'SIGKILL', \&sigkill ])
	{
		my $seen = '';

		# On a busy machine a short phase can pass unseen.
		for (my $try = 0; $try < 30 && $seen ne $phase; $try++)
		{
			ask($holder, "BEGIN; LOCK $lock");
			begin_asking($worker, $call);
			$seen = $ending->[1]->($held ? '' : $phase);
		}
		is($seen, $phase, "$name: $ending->[0]");
		is_whole("$name: $ending->[0]");
	}
}

# Ever longer timeouts, so that they fall all through the statement.  Returns its output at last.
sub outlast_timeouts
{
	my ($sql) = @_;
	my $timeouts = 0;

	for (my $limit = 1;; $limit = int($limit * 1.4) + 1)
	{
		my ($output, $messages) = try_asking($worker,
			"BEGIN; SET LOCAL statement_timeout = $limit; $sql; ROLLBACK");

		if ($messages !~ /statement timeout/)
		{
			ok($timeouts > 0 && $messages !~ /ERROR|WARNING/, "$timeouts timeouts, then no error");
			return $output;
		}
		$timeouts++;
		ask($worker, 'ROLLBACK');    # the first one may have timed out itself
	}
}

foreach my $call ($build, $refresh)
{
	outlast_timeouts($call);
	is_whole("$call: timeouts");
}

# A query that is stopped while it catches up must not leave half of that in its connection's cache.
connect_both();
is(outlast_timeouts(q{SELECT sample.digest('edges')}), $digest, 'catching up');
is(outlast_timeouts(q{SELECT sample.digest('plain')}), $digest, 'reading a table');
my $report = q{SELECT sum(node) FROM (SELECT node AS first FROM smcs_components('edges', 7)
	ORDER BY node LIMIT 200) members, smcs_minimal('edges', ARRAY[first], effort => 3)};
is(outlast_timeouts($report), ask($holder, $report), 'searching');
my $community = q{SELECT sum(node * rank) FROM smcs_community('edges', '1000,5000', 8000, k => 2)};
is(outlast_timeouts($community), ask($holder, $community), 'growing a community');

foreach my $ending ([ 'cancel', \&cancel ], [ 'SIGKILL', \&sigkill ])
{
	ask($holder, 'BEGIN; LOCK smcs_internal.pages');
	ask($worker, q{SET smcs.cache_size = '64kB'});
	begin_asking($worker, $report);
	$ending->[1]->('');
	ask($worker, 'RESET smcs.cache_size');
	is_whole("a query that is fetching a page: $ending->[0]");
}

ask($holder, "BEGIN; LOCK $at_the_end");
begin_asking($worker, q{SELECT smcs_build('original')});
sigkill('');
is(ask($worker, q{SELECT count(*) FROM pg_trigger WHERE tgrelid = 'original'::regclass}),
	0, 'a first build that is killed leaves no trigger');
is_whole('nor anything else');

is(ask($worker, 'SELECT action FROM smcs_refresh()'), 'incremental', 'a refresh works at last');
is(ask($worker, q{SELECT * FROM smcs_check('edges')}), '', 'smcs_check');

done_testing();
