# The views that the real 0.2.0 indexed are judged anew as soon as the files are swapped.  One that
# can't be live any more is read, before and after ALTER EXTENSION smcs UPDATE and a refresh.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsOlder;
use SmcsTest;
use Test::More;

plan skip_all => 'smcs 0.2.0 is built only from git history' unless files_exist('0.2.0');

my %conditions = (
	ordinary => q{standard(source) AND 'A'::citext = 'a'},
	own_path => 'own_path(source)',
	loose => 'loose(source)',
	by_default => 'by_default(source)');
my $installation = older_installation();
install_files('0.2.0');
my $server = start_server('main', install_path => $installation);
$server->safe_psql('postgres', q{
	CREATE EXTENSION citext;
	CREATE TABLE edges (source integer, target integer);
	CALL sample.advance('edges', 'original');
	CREATE FUNCTION standard(n integer) RETURNS boolean IMMUTABLE RETURN n < 99;
	CREATE FUNCTION own_path(n integer) RETURNS boolean IMMUTABLE LANGUAGE plpgsql
		SET search_path = pg_catalog, pg_temp AS 'BEGIN RETURN n < 99; END';
	CREATE FUNCTION loose(n integer) RETURNS boolean IMMUTABLE LANGUAGE plpgsql
		AS 'BEGIN RETURN n < 99; END';
	CREATE FUNCTION by_default(n integer, at timestamptz DEFAULT now()) RETURNS boolean IMMUTABLE
		RETURN at > 'epoch';
	CREATE VIEW frozen AS SELECT * FROM edges WHERE loose(source);
	CREATE VIEW quoted AS SELECT quote_ident('n' || source) AS source, 'hub' AS target FROM edges
		WHERE source > 20;
	SELECT smcs_build('edges'), smcs_build('frozen'), smcs_build('quoted', track => true);}
	  . join('', map { "CREATE VIEW $_ AS SELECT * FROM edges WHERE $conditions{$_};
		SELECT smcs_build('$_', track => true);" } keys %conditions)
	  . q{SET quote_all_identifiers = on; CALL sample.advance('edges', 'changed')});

my $misquoted = q{SELECT count(*) FROM smcs_nodes('quoted', NULL::text) WHERE node LIKE '"%'};
cmp_ok($server->safe_psql('postgres', $misquoted), '>', 0, q{a writer's setting reached 0.2.0});
is($server->safe_psql('postgres', q{SELECT count(*) FROM smcs_indexes WHERE state = 'pending'}),
	6, 'which took all these views for live');

install_files('current');
my $session = session($server);
status_is($session, "'$_'", 'changed, from index, pending', "$_ stays live")
  foreach qw(edges ordinary own_path);
status_is($session, "'$_'", 'changed, from table, invalid', "$_ is read") foreach qw(loose by_default);
status_is($session, q{'frozen'}, 'original, from index, snapshot', 'a snapshot stays in use');
is(ask($session, $misquoted), 0, 'what the setting spoiled is not used');

my $stage = 'changed';
foreach my $step ('CALL smcs_maintain()', 'ALTER EXTENSION smcs UPDATE', 'CALL smcs_maintain()')
{
	my @stages = ('original', 'changed', $stage eq 'changed' ? 'changed again' : ());

	$stage = $stages[-1];
	ask($session, "$step; DELETE FROM edges;" . join '', map { "CALL sample.advance('edges', '$_');" } @stages);
	status_is($session, "'$_'", "$stage, from index, pending", "$_ after $step")
	  foreach qw(ordinary own_path);
	status_is($session, "'$_'", "$stage, from table, snapshot", "$_ after $step")
	  foreach qw(loose by_default);
}

my (undef, $advice) = try_asking($session, q{SELECT smcs_refresh('loose')});
my @steps = $advice =~ /(ALTER FUNCTION .* pg_temp)\.  Then run (.*)\./;
is(scalar @steps, 2, 'a refresh says what to do');
ask($session, join ';', @steps);
status_is($session, q{'loose'}, 'changed again, from index, current', 'which makes it live again');

done_testing();
