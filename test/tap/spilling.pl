# A build that spills keeps within the system's cap on memory, works on a standby, and leaves no
# file after a write that fails or a crash.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsTest;
use Test::More;

my $server = start_server('main', allows_streaming => 1,
	settings => "restart_after_crash = on\nautovacuum = off");
my $files = 'SELECT count(*) FROM pg_ls_tmpdir()';
my $limit = q{SET smcs.max_memory = '12MB'; SET client_min_messages = warning};
my $ask = q{SELECT smcs_connectivity('edges', '1,500')};

$server->safe_psql('postgres', q{
	CREATE TABLE edges AS
	SELECT (150000 * ((hashint4(i) & 1048575) / 1048576::float8) ^ 4)::integer AS source,
		(150000 * ((hashint4(-i) & 1048575) / 1048576::float8) ^ 4)::integer AS target
	FROM generate_series(1, 2500000) i;
	CREATE VIEW unindexed AS TABLE edges;
	SELECT smcs_build('edges'); CHECKPOINT});
my $expected = $server->safe_psql('postgres', $ask);

# Restarts the server under a limit of the shell's.
sub restart_under
{
	my ($ulimit) = @_;

	$server->stop;
	system_or_bail('sh', '-c', "ulimit $ulimit && exec pg_ctl start -w -D \"\$0\" -l \"\$1\"",
		$server->data_dir, $server->logfile);
	$server->_update_pid(1);
	return;
}

sub error_of
{
	my ($sql) = @_;

	return ($server->psql('postgres', $sql))[2];
}

restart_under('-d ' . 28 * 1024);
like(error_of(q{SELECT smcs_build('edges')}), qr/out of memory/, 'the cap stops a build in memory');
is(error_of(qq{$limit; SELECT smcs_build('edges')}), '', 'and not one that spills');

# In blocks of 512 bytes: more than a segment of the log, and less than the rows.
restart_under('-f ' . 17 * 2048);
like(
	error_of(qq{$limit; SELECT smcs_build('edges')}),
	qr/could not write to file ".*pgsql_tmp/,
	'a write fails, as on a full disk');
is($server->safe_psql('postgres', "$files; $ask"), "0\n$expected", 'no file is left, and the index is');
$server->stop;
$server->start;

my ($worker, $holder) = (session($server), session($server));
ask($worker, $limit);

ask($holder, 'BEGIN; LOCK smcs_internal.pages IN SHARE MODE');
begin_asking($worker, q{SELECT smcs_build('edges')});
ok($server->poll_query_until('postgres', "SELECT ($files) > 0"), 'a build has files');
$server->stop('immediate');
ok(scalar(() = glob $server->data_dir . '/base/pgsql_tmp/*'), 'which a crash leaves');
$_->{run}->kill_kill for $worker, $holder;
$server->start;
is($server->safe_psql('postgres', "$files; $ask"), "0\n$expected", 'until the restart');

$server->backup('copy');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($server, 'copy', has_streaming => 1);
$standby->start;
is( $standby->safe_psql('postgres', "$limit; SELECT smcs_connectivity('unindexed', '1,500'); $files"),
	"$expected\n0", 'a standby reads the table within the limit');

done_testing();
