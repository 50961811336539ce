# Every query runs on a streaming standby, from the replicated index.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsTest;
use Test::More;

my $primary = start_server('primary', allows_streaming => 1,
	settings => "max_prepared_transactions = 2\nautovacuum = off");
my $writer = session($primary);
ask($writer, every_kind_of_index());
$primary->backup('base');

my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->start;
my $reader = session($standby);

sub replicate
{
	ask($writer, shift);
	ask($writer, 'SELECT pg_current_xact_id()');    # a commit flushes the log
	$primary->wait_for_catchup($standby, 'replay', $primary->lsn('flush'));
	return;
}

replicate(q{CREATE TABLE plain AS TABLE edges;
	CREATE TABLE foes AS SELECT 3 AS u, 4 AS v;
	CREATE FUNCTION neighbors(node bigint) RETURNS SETOF bigint LANGUAGE sql
		AS 'SELECT source + target - node FROM edges WHERE node IN (source, target)'});
status_is($reader, $_, 'changed, from index, pending', "$_, with pending changes")
  foreach (q{'edges'}, q{'names', NULL::text}, q{'parted', NULL::uuid}, q{'filtered'});
status_is($reader, $_, 'changed, from index, snapshot', "$_, a snapshot")
  foreach (q{'viewed'}, q{'materialized'}, q{'untracked'});
status_is($reader, q{'plain'}, 'changed, from table, unlisted', 'a table without an index');
is(ask($reader, q{SELECT * FROM smcs_check('edges')}), '', 'smcs_check');

my %groups = (
	q{smcs_friendly('edges', '{3,8}', 'foes', min_density => 1, max_size => 2)} => '{3,8}',
	q{smcs_steiner('edges', '{20,22}')} => '{20,21,22}',
	q{smcs_discover('edges', '{20,22}')} => '{20,21,22}',
	q{smcs_discover_via('neighbors', '{20,22}')} => '{20,21,22}');
is(ask($reader, "SELECT array_agg(node ORDER BY node) FROM $_"), $groups{$_}, $_)
  foreach sort keys %groups;

ask($reader, q{SET smcs.freshness = stored});
status_is($reader, q{'edges'}, 'original, from index, pending', 'the stored pages alone');
ask($reader, q{RESET smcs.freshness});

my $force = $standby->pg_version >= 16 ? 'debug_parallel_query' : 'force_parallel_mode';
is( ask($reader, qq{SET $force = on; SELECT smcs_connectivity('edges', '{3,8}'); RESET $force}),
	3, 'in a parallel worker');

like((try_asking($reader, "SELECT $_"))[1], qr/cannot execute smcs_\w+\(\)/, "$_ is refused")
  foreach (q{smcs_build('edges')}, 'smcs_refresh()', q{smcs_drop('edges')});
like(
	(try_asking($reader, q{SELECT sample.levels('fleeting')}))[1],
	qr/ERROR: .*cannot access temporary or unlogged relations during recovery/,
	'an unlogged table is not answered for from its index');

# Snapshots from before the changes.  The primary's keeps old rows, as hot_standby_feedback would.
my ($keeper, $warm, $cold) = (session($primary), session($standby), session($standby));
ask($_, 'BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1') foreach ($keeper, $warm, $cold);
ask($warm, q{SELECT sample.status('edges')});

replicate(q{BEGIN; CALL sample.advance('edges', 'changed again'); PREPARE TRANSACTION 'later'});
status_is($reader, q{'edges'}, 'changed, from index, pending', 'uncommitted changes are unseen');
replicate(q{SELECT smcs_refresh('edges')});
status_is($reader, q{'edges'}, 'changed, from index, current', 'a refresh on the primary');
replicate(q{COMMIT PREPARED 'later'});
status_is($reader, q{'edges'}, 'changed again, from index, pending', 'a commit after the refresh');
replicate(q{SELECT smcs_build('edges')});
status_is($reader, q{'edges'}, 'changed again, from index, current', 'a rebuild on the primary');
status_is($warm, q{'edges'}, 'changed, from index, pending', 'an old snapshot with a warm cache');
status_is($cold, q{'edges'}, 'changed, from index, pending', 'an old snapshot with a cold cache');
$_->quit foreach ($keeper, $warm, $cold);

replicate(q{ALTER TABLE names DISABLE TRIGGER USER; CALL sample.advance('names', 'changed again')});
status_is($reader, q{'names', NULL::text}, 'changed again, from table, invalid',
	'triggers disabled on the primary');
replicate(q{SELECT smcs_drop('names')});
status_is($reader, q{'names', NULL::text}, 'changed again, from table, unlisted',
	'an index dropped on the primary');

# The primary is lost in the middle of a transaction.
ask($writer, q{BEGIN; CALL sample.advance('parted', 'changed again'); SELECT smcs_refresh('parted')});
$primary->safe_psql('postgres', 'SELECT pg_current_xact_id()');
$primary->wait_for_catchup($standby, 'replay', $primary->lsn('flush'));
$primary->stop('immediate');
$standby->promote;

status_is($reader, q{'parted', NULL::uuid}, 'changed, from index, pending', 'after promotion');
ask($reader, q{CALL sample.advance('parted', 'changed again')});
status_is($reader, q{'parted', NULL::uuid}, 'changed again, from index, pending', 'tracking goes on');
is(ask($reader, q{SELECT action FROM smcs_refresh('parted')}), 'incremental', 'without a rebuild');
status_is($reader, q{'parted', NULL::uuid}, 'changed again, from index, current', 'and is refreshed');
is(ask($reader, q{SELECT count(*) FROM smcs_edges('fleeting')}), 0, 'an unlogged table is empty');

done_testing();
