# What the real 0.1.0 stored stays valid and in use with the new files, before and after ALTER
# EXTENSION smcs UPDATE, on a primary and a standby.  Its dumps restore.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsOlder;
use SmcsTest;
use Test::More;

plan skip_all => release_is_missing() if release_is_missing();

my $installation = older_installation();
install_files('release');
my $primary = new_server('primary', install_path => $installation, allows_streaming => 1,
	settings => 'autovacuum = off');
store_with_release($primary, 'postgres');
$primary->safe_psql('postgres', 'CREATE DATABASE early TEMPLATE postgres');
$primary->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('standby', install_path => $installation);
$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->start;

my $dump = PostgreSQL::Test::Utils::tempdir . '/0.1.0.dump';
$primary->command_ok([ 'pg_dump', '-Fc', '-f', $dump, 'postgres' ], 'pg_dump');

my @as_stored = ('changed, from index, pending', 'changed', 'changed again');
my $old = session($primary);
is(ask($old, q{SELECT extversion FROM pg_extension WHERE extname = 'smcs'}), '0.1.0', 'the release');
release_indexes_are($old, @as_stored, 'under 0.1.0');
my $answers = users_views_say($old);

install_files('current');
my ($writer, $reader) = (session($primary), session($standby));

sub on_both
{
	my (@expected) = @_;
	my $when = pop @expected;

	ask($writer, 'SELECT pg_current_xact_id()');    # a commit flushes the log
	$primary->wait_for_catchup($standby, 'replay', $primary->lsn('flush'));
	release_indexes_are($writer, @expected, "$when, on the primary");
	release_indexes_are($reader, @expected, "$when, on the standby");
	return;
}

on_both(@as_stored, 'with the new files');
is_deeply(users_views_say($_), $answers, 'views over its functions') foreach ($writer, $reader);
ask($writer, 'ALTER EXTENSION smcs UPDATE');
on_both(@as_stored, 'after the update');
is_deeply(users_views_say($_), $answers, 'views over its functions') foreach ($writer, $reader);

ask($writer, 'CALL smcs_maintain()');
on_both('changed, from index, current', 'changed again', 'changed again', 'after a refresh');
is(ask($writer, 'SELECT DISTINCT format FROM smcs_internal.indexes'), 3, 'which converts them');

ask($old, qq{CALL sample.advance('$_', 'changed again')}) foreach qw(edges names parted);
on_both('changed again, from index, pending', 'changed again', 'changed again',
	'after writes by a connection that still has the old library');
like((try_asking($old, q{SELECT sample.status('edges')}))[1],
	qr/ERROR: .* not the one that this version of smcs uses/, 'whose own queries are refused');
ask($writer, q{CREATE TABLE beneath AS SELECT 0 AS other, * FROM edges LIMIT 0;
	CREATE VIEW live AS SELECT source, target FROM beneath WHERE other IS NULL;
	CALL sample.advance('beneath', 'original'); SELECT smcs_build('live', track => true)});
ask($old, q{CALL sample.advance('beneath', 'changed'); INSERT INTO beneath VALUES (7, 1, 20)});
like((try_asking($writer, q{SELECT sample.status('live')}))[0],
	qr/^changed, /, 'and whose writes beneath a live view are not missed');
ask($writer, 'DROP TABLE beneath CASCADE');

my $early = session($primary, 'early');
ask($early, 'CALL smcs_maintain()');
release_indexes_are($early, 'changed, from index, current', 'changed again', 'changed again',
	'refreshed before the update');
ask($early, 'ALTER EXTENSION smcs UPDATE');
release_indexes_survive_move($early, 'and updated then');

$primary->safe_psql('postgres', 'CREATE DATABASE restored');
$primary->command_ok([ 'pg_restore', '--exit-on-error', '-d', 'restored', $dump ],
	'a dump by 0.1.0 restores');
release_indexes_survive_move(session($primary, 'restored'), 'a dump by 0.1.0');

$primary->safe_psql('postgres', 'CREATE DATABASE again');
$primary->command_ok([ 'pg_dump', '-Fc', '-f', $dump, 'postgres' ], 'pg_dump after the update');
$primary->command_ok([ 'pg_restore', '--exit-on-error', '-d', 'again', $dump ], 'it restores');
my $again = session($primary, 'again');
ask($again, 'CALL smcs_maintain()');
release_indexes_are($again, 'changed again, from index, current', 'changed again', 'changed again',
	'a dump after the update');

done_testing();
