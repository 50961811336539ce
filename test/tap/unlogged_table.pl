# A crash empties an unlogged table without firing a trigger, and its index notices.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsTest;
use Test::More;

my $server = start_server('main');

$server->safe_psql('postgres', q{
	CREATE UNLOGGED TABLE fleeting (source integer, target integer);
	CREATE TABLE mixed (source integer, target integer) PARTITION BY RANGE (source);
	CREATE TABLE mixed_low PARTITION OF mixed FOR VALUES FROM (MINVALUE) TO (10);
	CREATE UNLOGGED TABLE mixed_high PARTITION OF mixed DEFAULT;
	CALL sample.pending('fleeting');
	CALL sample.pending('mixed');
	CALL sample.pending('logged');
	CALL sample.pending('switched');
	ALTER TABLE switched SET UNLOGGED});

$server->restart;
my $session = session($server);
status_is($session, "'$_'", 'changed, from index, pending', "$_ survives a clean restart")
  foreach qw(fleeting mixed);
$session->quit;

$server->stop('immediate');
$server->start;
$session = session($server);
status_is($session, q{'logged'}, 'changed, from index, pending', 'a logged table survives a crash');

# Nothing in the catalogs now tells that this table was ever unlogged.
ask($session, 'ALTER TABLE switched SET LOGGED');

my %left = (fleeting => '', switched => '', mixed => '1:10 3:9 4:5');
foreach my $table (sort keys %left)
{
	my ($levels, $messages) = try_asking($session, "SELECT sample.levels('$table')");

	is($levels, $left{$table}, "$table answers for the rows that are left");
	like($messages, qr/WARNING: .* is invalid/, "$table warns");
}

ask($session, q{CALL sample.advance('fleeting', 'original')});
status_is($session, q{'fleeting'}, 'original, from table, invalid', 'new rows do not hide the loss');
ask($session, 'CALL smcs_maintain()');
status_is($session, q{'fleeting'}, 'original, from index, current', 'a refresh repairs it');
ask($session, q{CALL sample.advance('fleeting', 'changed')});
status_is($session, q{'fleeting'}, 'changed, from index, pending', 'and tracking goes on');
$session->quit;

$server->stop('immediate');
$server->start;
is($server->safe_psql('postgres', q{SELECT count(*) FROM smcs_edges('fleeting')}),
	0, 'a second crash is noticed too');

done_testing();
