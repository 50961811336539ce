# An edge table sharded over two more servers with postgres_fdw can be indexed and queried.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsTest;
use Test::More;

my $main = start_server('main');
my @shards = map { new_server("shard$_") } 0 .. 1;
my $session = session($main);

ask($session, q{CREATE EXTENSION postgres_fdw;
	CREATE TABLE edges (source integer, target integer) PARTITION BY HASH (source)});
foreach my $number (0 .. 1)
{
	my ($host, $port) = ($shards[$number]->host, $shards[$number]->port);

	$shards[$number]->safe_psql('postgres', q{
		CREATE TABLE edges (source integer, target integer);
		CREATE ROLE guest LOGIN;
		GRANT SELECT ON edges TO guest;
		ALTER TABLE edges ENABLE ROW LEVEL SECURITY;
		CREATE POLICY few ON edges USING (target <= 3)});
	ask($session, qq{
		CREATE SERVER shard$number FOREIGN DATA WRAPPER postgres_fdw
			OPTIONS (host '$host', port '$port', dbname 'postgres', async_capable 'true');
		CREATE USER MAPPING FOR PUBLIC SERVER shard$number OPTIONS (password_required 'false');
		CREATE FOREIGN TABLE edges_$number PARTITION OF edges
			FOR VALUES WITH (MODULUS 2, REMAINDER $number)
			SERVER shard$number OPTIONS (table_name 'edges')});
}
ask($session, q{CALL sample.advance('edges', 'original')});
cmp_ok($_->safe_psql('postgres', 'SELECT count(*) FROM edges'), '>', 0, $_->name . ' has rows')
  foreach @shards;

# Scans of foreign tables are not counted here, so sample.status can't tell what was read.
like(ask($session, q{SELECT sample.status('edges')}), qr/^original, .* unlisted$/, 'without an index');
is(ask($session, q{SELECT nodes, edges FROM smcs_build('edges')}), '14|23', 'smcs_build');
ask($session, q{CALL sample.advance('edges', 'changed')});
status_is($session, q{'edges'}, 'original, from index, snapshot', 'the index is a snapshot');
is(ask($session, 'SELECT action FROM smcs_refresh()'), 'rebuild', 'a refresh rebuilds');
status_is($session, q{'edges'}, 'changed, from index, snapshot', 'from both shards');

ask($session, 'CREATE ROLE analyst; CREATE ROLE guest; GRANT SELECT ON edges TO analyst, guest');
ask($session, "CREATE USER MAPPING FOR guest SERVER shard$_
	OPTIONS (user 'guest', password_required 'false')") foreach 0 .. 1;
is(ask($session, q{SET ROLE guest; SELECT sample.levels('edges')}),
	'2:3', 'a role with a user mapping of its own gets only what the shards show it');
is(ask($session, q{SELECT count(*) FROM smcs_indexes; RESET ROLE}), 0, 'and no figures');

$shards[1]->stop;
status_is(session($main), q{'edges'}, 'changed, from index, snapshot', 'queries need no shard');
ask($session, 'SET ROLE analyst');
status_is($session, q{'edges'}, 'changed, from index, snapshot', 'for any role with that mapping');
like((try_asking($session, 'RESET ROLE; CALL smcs_maintain()'))[1],
	qr/ERROR: +could not refresh/, 'a refresh fails while a shard is down');
status_is($session, q{'edges'}, 'changed, from index, snapshot', 'and leaves the index whole');

$shards[1]->start;
ask($session, q{CALL sample.advance('edges', 'changed again'); CALL smcs_maintain()});
status_is($session, q{'edges'}, 'changed again, from index, snapshot', 'until the shard is back');

ask($session, "ALTER USER MAPPING FOR PUBLIC SERVER shard$_ OPTIONS (user 'guest')") foreach 0 .. 1;
is(ask($session, q{SET ROLE analyst; SELECT sample.levels('edges')}),
	'2:3', 'a mapping that is narrowed after the build narrows the answers');

done_testing();
