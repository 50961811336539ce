# pg_upgrade carries indexes to a new cluster, pending changes included, also those of 0.1.0.
# The old cluster is of the server OLD_PG_CONFIG, if that is set.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsOlder;
use SmcsTest;
use Test::More;

# Both clusters must agree on checksums, whose default differs by version.
my @initdb = (extra => ['--data-checksums']);
my $installation = older_installation();
my $old = new_server('old', install_path => $installation, @initdb);
unless (release_is_missing())
{
	install_files('release');
	$old->safe_psql('postgres', 'CREATE DATABASE released');
	store_with_release($old, 'released');
}
install_files('current');
install_sample($old, 'postgres');
$old->safe_psql('postgres', every_kind_of_index());

my $new = PostgreSQL::Test::Cluster->new('new');
$new->init(@initdb);

# Recent minor releases give every column an option that pg_upgrade can't carry to earlier ones.
$new->start;
my $versioned = q{SELECT count(*) FROM pg_attribute WHERE attoptions::text ~ 'pg_attver'};
unless ($new->safe_psql('postgres', $versioned))
{
	$old->safe_psql($_, 'UPDATE pg_attribute SET attoptions = NULL WHERE attoptions IS NOT NULL')
	  foreach split /\n/,
	  $old->safe_psql('postgres', 'SELECT datname FROM pg_database WHERE datallowconn');
}
$_->stop foreach $old, $new;
note 'from ', $old->pg_version, ' to ', $new->pg_version;

# pg_upgrade leaves its scripts in the current folder.
chdir $PostgreSQL::Test::Utils::tmp_check or die $!;
my $upgraded = run_log(
	[
		'pg_upgrade', '--no-sync', '-d', $old->data_dir, '-D', $new->data_dir,
		'-b', "$installation/bin", '-B', $new->config_data('--bindir'),
		'-s', $new->host, '-p', $old->port, '-P', $new->port
	]);
ok($upgraded, 'pg_upgrade')
  or BAIL_OUT(join '', grep { /error/i }
	  map { split /^/, slurp_file($_) } glob $new->data_dir . '/pg_upgrade_output.d/*/log/*.log');
$new->start;

my $session = session($new);
is( ask($session, q{SELECT DISTINCT problem FROM smcs_indexes WHERE state = 'invalid'}),
	'it has not been built since the cluster was upgraded', 'the reason is given');
survives_move($session, 'after pg_upgrade');
ask($session, q{DROP TABLE edges, names, parted, fleeting, flagged, untracked CASCADE;
	DROP SCHEMA "Odd.Schema" CASCADE});
is(ask($session, 'SELECT count(*) FROM smcs_internal.pages'), 0, 'dropped tables leave no pages');

SKIP:
{
	skip release_is_missing(), 2 if release_is_missing();
	$session = session($new, 'released');
	ask($session, "ALTER SERVER itself OPTIONS (SET port '" . $new->port . "')");
	like((try_asking($session, q{SELECT sample.status('edges')}))[0],
		qr/^changed, from table, invalid/, 'an index of 0.1.0 is right before the update');
	ask($session, 'ALTER EXTENSION smcs UPDATE');
	release_indexes_survive_move($session, 'indexes of 0.1.0 after pg_upgrade');
}

done_testing();
