# What the tests of upgrades share: a server installation whose smcs can be swapped, and indexes as
# a user of 0.1.0 or 0.2.0 has them.  test/scripts/older_builds.sh makes the files.
package SmcsOlder;

use strict;
use warnings;

use Cwd 'getcwd';
use Exporter 'import';
use File::Basename;
use File::Path 'make_path';
use PostgreSQL::Test::Utils;
use SmcsTest;
use Test::More;

our @EXPORT = qw(release_is_missing files_exist older_installation install_files store_with_release
  release_indexes_are release_indexes_survive_move users_views_say write_again);

my $files = getcwd() . '/build/older/files';
my %installed;

sub folder_of
{
	my ($pg_config, $option) = @_;

	return (run_command([ $pg_config, "--$option" ]))[0];
}

# The reason to skip, if there is one.
sub release_is_missing
{
	return -d "$files/release" ? '' : 'smcs 0.1.0 is built only from git history, for PostgreSQL 15';
}

sub files_exist
{
	my ($which) = @_;

	return -d "$files/$which";
}

# A copy of the server OLD_PG_CONFIG, or else of this one, as an install_path.
sub older_installation
{
	my $top = PostgreSQL::Test::Utils::tempdir;

	foreach my $option (qw(bindir pkglibdir sharedir))
	{
		my $folder = folder_of($ENV{OLD_PG_CONFIG} || 'pg_config', $option);

		# Programs find the rest relative to where they really are, so those can't be links.
		make_path($installed{$option} = "$top$folder");
		system_or_bail('cp', $option eq 'bindir' ? '-RL' : '-Rs', "$folder/.", "$top$folder");
	}
	return dirname($installed{bindir});
}

# Puts the "release", "0.2.0" or the "current" smcs there.  Like a package manager it makes new
# files, so connections that have loaded the library keep theirs.
sub install_files
{
	my ($which) = @_;
	my ($lib, $share) =
	  -d "$files/$which"
	  ? ("$files/$which/lib", "$files/$which/share")
	  : (folder_of('pg_config', 'pkglibdir'), folder_of('pg_config', 'sharedir'));

	unlink glob "$installed{pkglibdir}/smcs* $installed{sharedir}/extension/smcs*";
	system_or_bail('cp', glob("$lib/smcs*"), $installed{pkglibdir});
	system_or_bail('cp', glob("$share/extension/smcs*"), "$installed{sharedir}/extension");
	return;
}

# What store_with_release made last: arguments of sample.status, and what users' views select from.
my (@tracked, @snapshots, @unused, @calls);
my $prefixed = q{'prefixed', NULL::text};

# Tracked tables are left at "changed", with that pending.  Snapshots are taken at "changed" and
# their rows go on to "changed again", so an answer shows whether it came from the snapshot.
sub store_with_release
{
	my ($server, $database) = @_;
	my ($host, $port) = ($server->host, $server->port);

	@tracked = (q{'edges'}, q{'names', NULL::text}, q{'parted', NULL::uuid});
	@snapshots = map { "'$_'" } qw(untracked viewed computed materialized remote);
	@calls = (
		q{smcs_connectivity('edges', '{3,8}')}, q{smcs_maximum('edges', '{3,8}')},
		q{smcs_minimal('edges', '{1,2}')}, q{smcs_cover('edges', '{3,8}', 2)},
		q{smcs_edges('names', NULL::text)}, q{smcs_describe('viewed', '{1,2,3,8}')},
		q{smcs_steiner('edges', '{20,22}')}, q{smcs_json('remote', '{3,8}')},
		q{smcs_check('edges')});

	install_sample($server, $database);
	$server->safe_psql($database, qq{
		CREATE TABLE parted (source uuid, target uuid) PARTITION BY HASH (source);
		CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
		CREATE TABLE parted_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
		CALL sample.pending('edges');
		CALL sample.pending('names', 'text');
		CALL sample.pending('parted');

		CREATE TABLE untracked AS TABLE edges;
		CREATE VIEW viewed AS TABLE untracked;
		CREATE FUNCTION same(n integer) RETURNS integer IMMUTABLE LANGUAGE plpgsql
			AS 'BEGIN RETURN n; END';
		CREATE VIEW computed AS SELECT same(source) AS source, abs(target) AS target FROM viewed
			WHERE now() - interval '30 days' > '2000-01-01';
		CREATE MATERIALIZED VIEW materialized AS TABLE untracked;
		CREATE EXTENSION postgres_fdw;
		CREATE SERVER itself FOREIGN DATA WRAPPER postgres_fdw
			OPTIONS (host '$host', port '$port', dbname '$database');
		CREATE USER MAPPING FOR CURRENT_USER SERVER itself;
		CREATE FOREIGN TABLE remote (source integer, target integer) SERVER itself
			OPTIONS (table_name 'untracked');
		CREATE VIEW prefixed AS
			SELECT 'nœud "' || source AS source, 'nœud "' || target AS target FROM untracked;
		SELECT smcs_build('untracked', track => false), smcs_build('viewed'), smcs_build('computed'),
			smcs_build('materialized'), smcs_build('remote'), smcs_build('prefixed');
		CALL sample.advance('untracked', 'changed again');
		REFRESH MATERIALIZED VIEW materialized;
		CREATE VIEW my_refresh AS SELECT * FROM smcs_refresh();
		CREATE VIEW my_indexes AS SELECT * FROM smcs_indexes});

	if ($server->safe_psql($database, q{SELECT extversion FROM pg_extension WHERE extname = 'smcs'}) eq '0.1.0')
	{
		@unused = ($prefixed);
	}
	else
	{
		@unused = ();
		push @snapshots, $prefixed;
		store_what_0_2_0_added($server, $database);
	}
	$server->safe_psql($database, join '', map { "CREATE VIEW mine_$_ AS SELECT * FROM $calls[$_];" } 0 .. $#calls);
	return;
}

# Live views, which filter, compute and unite, over a table with an index of its own and over one
# without; and the newer functions.
sub store_what_0_2_0_added
{
	my ($server, $database) = @_;

	$server->safe_psql($database, q{
		CREATE TABLE flagged (x integer, y integer, hidden boolean DEFAULT false);
		INSERT INTO flagged VALUES (1, 20, true);
		CALL sample.advance('flagged', 'original', 'x', 'y');
		CREATE VIEW filtered AS SELECT * FROM flagged WHERE NOT hidden;
		CREATE VIEW spelled AS SELECT 'nœud "' || x AS source, 'nœud "' || y AS target FROM filtered;
		CREATE VIEW united AS SELECT source, target FROM edges WHERE source < 5
			UNION ALL SELECT x, y FROM filtered WHERE x >= 5;
		SELECT smcs_build('filtered', 'x', 'y', track => true), smcs_build('spelled', track => true),
			smcs_build('united', track => true);
		CALL sample.advance('flagged', 'changed', 'x', 'y');
		INSERT INTO flagged VALUES (2, 21, true);
		CREATE FUNCTION my_group(ids bigint[]) RETURNS SETOF bigint STABLE
			BEGIN ATOMIC SELECT node FROM smcs_smallest('filtered', ids, max_size => 5); END});
	push @tracked, q{'filtered'}, q{'spelled', NULL::text}, q{'united'};
	push @calls, q{my_group('{1,2}')}, q{smcs_smallest('united', '{1,2}')},
	  q{smcs_cut('edges', '{1,2,3,4,5,6,7,8,9}')}, q{smcs_dot('edges', '{3,8}', '{3}', '{"3": "three"}')},
	  (map { "smcs_${_}_sql('TABLE edges', '{1,2}')" } qw(connectivity maximum minimal smallest)),
	  '(SELECT count(p) FROM smcs_progress p WHERE pid = pg_backend_pid()) own';
	return;
}

# Takes the tracked indexes' tables on to "changed again".
sub write_again
{
	my ($session) = @_;

	ask($session, qq{CALL sample.advance('$_', 'changed again')}) foreach qw(edges names parted);
	ask($session, q{CALL sample.advance('flagged', 'changed again', 'x', 'y')}) if grep { /filtered/ } @tracked;
	return;
}

# The rows of the views over smcs's functions.
sub users_views_say
{
	my ($session) = @_;

	return [ map { ask($session, "SELECT m::text FROM mine_$_ m ORDER BY 1") } 0 .. $#calls ];
}

# Checks that each index is valid, and that queries use all but the one that 0.1.0 never used.
sub release_indexes_are
{
	my ($session, $tracked, $snapshot, $beneath, $name) = @_;

	return subtest $name => sub {
		status_is($session, $_, $tracked, $_) foreach @tracked;
		status_is($session, $_, "$snapshot, from index, snapshot", $_) foreach @snapshots;
		status_is($session, $_, "$beneath, from table, snapshot", $_) foreach @unused;
		is(ask($session, 'SELECT count(*) FROM my_indexes'), @tracked + @snapshots + @unused, 'listed');
	};
}

# Checks them after a move that may have left the pages behind.  The extension is up to date.
sub release_indexes_survive_move
{
	my ($session, $how) = @_;

	return subtest $how => sub {
		like((try_asking($session, "SELECT sample.status($_)"))[0], qr/^changed, /, "$_ is right")
		  foreach @tracked;
		is(ask($session, 'SELECT count(*), count(error) FROM my_refresh'),
			@tracked + @snapshots + @unused . '|0', 'every index is refreshed');
		release_indexes_are($session, 'changed, from index, current',
			'changed again', 'changed again', 'after a refresh');
		write_again($session);
		release_indexes_are($session, 'changed again, from index, pending',
			'changed again', 'changed again', 'after more writes');
		ask($session, q{SELECT smcs_build('prefixed')});
		status_is($session, $prefixed, 'changed again, from index, snapshot',
			'smcs_build puts an unused index to use');
	};
}

1;
