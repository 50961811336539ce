# The promise to users of a release: what it stored stays valid and in use with the new files, before
# and after ALTER EXTENSION smcs UPDATE, on a primary and a standby.  Their views give the same rows,
# their dumps restore, and they end with the objects of a new installation.
package SmcsUpgrade;

use strict;
use warnings;

use Exporter 'import';
use PostgreSQL::Test::Utils;
use SmcsOlder;
use SmcsTest;
use Test::More;

our @EXPORT = qw(upgrade_keeps_promises);

my @as_stored = ('changed, from index, pending', 'changed', 'changed again');
my @refreshed = ('changed, from index, current', 'changed again', 'changed again');

sub dumped
{
	my ($server, $name) = @_;
	my $dump = PostgreSQL::Test::Utils::tempdir . '/dump';

	$server->command_ok([ 'pg_dump', '-Fc', '-f', $dump, 'postgres' ], "pg_dump $name");
	return $dump;
}

# A connection to a new database that has the dump.
sub restored
{
	my ($server, $dump, $database) = @_;

	$server->safe_psql('postgres', "CREATE DATABASE $database");
	$server->command_ok([ 'pg_restore', '--exit-on-error', '-d', $database, $dump ], "pg_restore into $database");
	return session($server, $database);
}

sub objects { return [ split /\n/, ask($_[0], slurp_file('test/sql/objects.sql')) ] }

# Takes the name of the release's files, and its version.  Returns two connections to the updated
# primary: one with the new library, and one that still has the release's.
sub upgrade_keeps_promises
{
	my ($files, $version) = @_;
	my $installation = older_installation();

	install_files($files);
	my $primary = new_server('primary', install_path => $installation, allows_streaming => 1,
		settings => 'autovacuum = off');
	store_with_release($primary, 'postgres');
	$primary->safe_psql('postgres', 'CREATE DATABASE early TEMPLATE postgres');
	$primary->backup('base');
	my $standby = PostgreSQL::Test::Cluster->new('standby', install_path => $installation);
	$standby->init_from_backup($primary, 'base', has_streaming => 1);
	$standby->start;

	my $dump = dumped($primary, "under $version");
	my $old = session($primary);
	is(ask($old, q{SELECT extversion FROM pg_extension WHERE extname = 'smcs'}), $version, 'the release');
	release_indexes_are($old, @as_stored, "under $version");
	my $answers = users_views_say($old);

	install_files('current');
	my ($writer, $reader) = (session($primary), session($standby));
	my $on_both = sub {
		my $when = pop;

		ask($writer, 'SELECT pg_current_xact_id()');    # a commit flushes the log
		$primary->wait_for_catchup($standby, 'replay', $primary->lsn('flush'));
		release_indexes_are($writer, @_, "$when, on the primary");
		release_indexes_are($reader, @_, "$when, on the standby");
	};
	$primary->safe_psql('postgres', 'CREATE DATABASE fresh');
	$primary->safe_psql('fresh', 'CREATE EXTENSION smcs');
	my $fresh = objects(session($primary, 'fresh'));

	$on_both->(@as_stored, 'with the new files');
	is_deeply(users_views_say($_), $answers, 'views over its functions') foreach $writer, $reader;
	isnt("@{objects($writer)}", "@$fresh", 'the objects are still the old ones');

	ask($writer, 'ALTER EXTENSION smcs UPDATE');
	$on_both->(@as_stored, 'after the update');
	is_deeply(users_views_say($_), $answers, 'views over its functions') foreach $writer, $reader;
	is_deeply(objects($_), $fresh, 'the objects of a new installation') foreach $writer, $reader;
	is(ask($_, q{SELECT min(connectivity) FROM smcs_community('edges', '{20,22}')}), 1, 'a new function')
	  foreach $writer, $reader;

	ask($writer, 'CALL smcs_maintain()');
	$on_both->(@refreshed, 'after a refresh');
	is(ask($writer, 'SELECT DISTINCT format FROM smcs_internal.indexes'), 3, 'all have the present format');
	is(ask($writer, q{SELECT c.* FROM smcs_indexes, smcs_check(edges_table) c}), '', 'and are sound');

	write_again($old);
	$on_both->('changed again, from index, pending', 'changed again', 'changed again',
		'after writes by a connection that still has the old library');

	my $early = session($primary, 'early');
	ask($early, 'CALL smcs_maintain()');
	release_indexes_are($early, @refreshed, 'refreshed before the update');
	ask($early, 'ALTER EXTENSION smcs UPDATE');
	release_indexes_survive_move($early, 'and updated then');

	my $copy = restored($primary, $dump, 'restored');
	is_deeply(objects($copy), $fresh, "a dump by $version gives the objects of a new installation");
	release_indexes_survive_move($copy, "a dump by $version");

	$copy = restored($primary, dumped($primary, 'after the update'), 'again');
	ask($copy, 'CALL smcs_maintain()');
	release_indexes_are($copy, 'changed again, from index, current', 'changed again', 'changed again',
		'a dump after the update');
	return ($writer, $old);
}

1;
