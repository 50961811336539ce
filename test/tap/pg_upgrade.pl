# pg_upgrade carries indexes to a new cluster, pending changes included.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsTest;
use Test::More;

my $old = start_server('old');
$old->safe_psql('postgres', every_kind_of_index());
$old->stop;

my $new = PostgreSQL::Test::Cluster->new('new');
$new->init;

# pg_upgrade leaves its scripts in the current folder.
chdir $PostgreSQL::Test::Utils::tmp_check or die $!;
my $programs = $old->config_data('--bindir');
command_ok(
	[
		'pg_upgrade', '--no-sync', '-d', $old->data_dir, '-D', $new->data_dir, '-b', $programs,
		'-B', $programs, '-s', $new->host, '-p', $old->port, '-P', $new->port
	],
	'pg_upgrade');
$new->start;

my $session = session($new);
is( ask($session, q{SELECT DISTINCT problem FROM smcs_indexes WHERE state = 'invalid'}),
	'it has not been built since the cluster was upgraded', 'the reason is given');
survives_move($session, 'after pg_upgrade');
ask($session, q{DROP TABLE edges, names, parted, fleeting, flagged, untracked CASCADE;
	DROP SCHEMA "Odd.Schema" CASCADE});
is(ask($session, 'SELECT count(*) FROM smcs_internal.pages'), 0, 'dropped tables leave no pages');

done_testing();
