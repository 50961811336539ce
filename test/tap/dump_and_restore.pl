# A dump restores without errors, with the same answers, and tracking goes on.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsTest;
use Test::More;

my $server = new_server('main');
my $folder = PostgreSQL::Test::Utils::tempdir;
my $copies = 0;

$ENV{PGPORT} = $server->port;
$server->safe_psql('postgres', 'CREATE ROLE owner LOGIN; CREATE DATABASE original OWNER owner');
install_sample($server, 'original', 'owner');
$server->safe_psql('original', 'SET ROLE owner;' . every_kind_of_index());

# The index of a temporary table is there throughout, and must not get into a dump.
my $original = session($server, 'original');
ask($original, q{CALL sample.pending('pg_temp.edges')});

sub runs_quietly
{
	my @command = @_;
	my $name = "@command" =~ s/\Q$folder\E\///r;
	my ($output, $messages);

	local $Test::Builder::Level = $Test::Builder::Level + 1;
	IPC::Run::run(\@command, '>', \$output, '2>', \$messages);
	return is("$? $messages", '0 ', $name);
}

# Dumps in a format, restores into a new database, and connects to that.
sub restored
{
	my ($format, %options) = @_;
	my $copy = 'copy' . ++$copies;
	my @both = @{ $options{both} // [] };
	my @restore = $format eq 'plain' ? qw(psql -X -v ON_ERROR_STOP=1 -f) : 'pg_restore';

	$server->safe_psql('postgres', "CREATE DATABASE $copy OWNER owner");
	install_sample($server, $copy) if $options{install};
	runs_quietly('pg_dump', "--format=$format", "--file=$folder/$copy", '--no-sync', @both,
		@{ $options{dump} // [] }, 'original');
	runs_quietly(@restore, "$folder/$copy", "--dbname=$copy", @both, @{ $options{restore} // [] });
	return session($server, $copy);
}

survives_move(restored('plain'), 'plain');
survives_move(restored('plain', dump => ['--column-inserts']), 'plain, with INSERTs');
survives_move(restored('custom', restore => ['--single-transaction']), 'custom');
survives_move(restored('directory', both => ['--jobs=3']), 'parallel');
survives_move(restored('custom', both => ['--username=owner']), 'by an owner who is no superuser');

runs_quietly(qw(pg_restore --clean), "--dbname=copy$copies", "$folder/copy$copies");
survives_move(session($server, "copy$copies"), 'over an existing copy');

my $copy = restored('custom');
status_is($copy, q{'edges'}, 'changed, from table, invalid', 'a restored index awaits a refresh');
ask($copy, q{CALL sample.advance('edges', 'changed again')});
status_is($copy, q{'edges'}, 'changed again, from table, invalid', 'writes meanwhile are seen');
ask($copy, q{SELECT smcs_refresh('edges')});
status_is($copy, q{'edges'}, 'changed again, from index, current', 'and get into the index');

my $triggers = q{SELECT count(*) FROM pg_trigger JOIN pg_class c ON c.oid = tgrelid
	WHERE tgname LIKE 'smcs%' AND relname LIKE };
ask($copy, q{SELECT smcs_drop('parted')});
is(ask($copy, "$triggers 'parted%'"), 0, 'dropping an index that awaits a refresh removes triggers');
ask($copy, 'DROP EXTENSION smcs');
is(ask($copy, "$triggers '%'"), 0, 'restored triggers go with the extension, without CASCADE');

$copy = restored('custom', dump => ['--schema-only']);
my $definitions = q{SELECT edges_table::text, source, target FROM smcs_indexes
	WHERE edges_table::text !~ 'temp|untracked|materialized|viewed' ORDER BY 1};
is(ask($copy, $definitions), $server->safe_psql('original', $definitions),
	'a schema-only dump keeps the definitions');
my $odd = q{"Odd.Schema"."it's ""odd"""};
ask($copy, qq{INSERT INTO $odd (id, "a.b", "Select") VALUES (7, 1, 2), (8, 2, 3), (9, 3, 1)});
is(join('|', try_asking($copy, "SELECT sample.levels(\$\$$odd\$\$)")),
	'2:3|', 'queries find the same columns, without a warning');
ask($copy, 'CALL smcs_maintain(); INSERT INTO flagged VALUES (1, 2)');
is( ask($copy, q{SELECT state FROM smcs_indexes WHERE edges_table = 'filtered'::regclass}),
	'pending', 'a refresh builds them, and a live view is live');

$copy = restored('custom', dump => [ '--exclude-table=names', '--exclude-table-data=fleeting' ]);
is(ask($copy, 'SELECT count(*), count(error) FROM smcs_refresh()'),
	'8|0', 'a table that is left out loses its index');
is(ask($copy, 'SELECT count(*) FROM smcs_internal.definitions'), 8, 'and its definition');
is(ask($copy, q{SELECT edges FROM smcs_indexes WHERE edges_table = 'fleeting'::regclass}),
	0, 'a table whose rows are left out has an empty index');
status_is($copy, q{'edges'}, 'changed, from index, current', 'the others are as ever');

$copy = restored('plain', install => 1, dump => ['--table=public.edges']);
ask($copy, 'CALL smcs_maintain()');
status_is($copy, q{'edges'}, 'changed, from index, current', 'one table brings its definition');

# This turns off the trigger that skips repeated definitions, and the tracking triggers as well.
$copy = restored('custom');
ask($copy, q{SELECT smcs_refresh(); TRUNCATE edges; CALL sample.advance('edges', 'changed again')});
runs_quietly(qw(pg_restore --data-only --disable-triggers --table=edges --table=definitions),
	"--dbname=copy$copies", "$folder/copy$copies");
ask($copy, 'INSERT INTO edges VALUES (9, 10); DELETE FROM edges WHERE (source, target) = (9, 10)');
is(ask($copy, 'SELECT count(*) FROM smcs_internal.definitions'), 9, 'reloading repeats no definition');
is(ask($copy, q{SELECT tgenabled FROM pg_trigger WHERE tgname = 'admit'}), 'A', 'or alters a trigger');
ask($copy, q{SELECT smcs_refresh('edges')});
status_is($copy, q{'edges'}, 'changed again, from index, current', 'reloaded rows are indexed');
ask($copy, q{SELECT smcs_drop('edges')});
status_is($copy, q{'edges'}, 'changed again, from table, unlisted', 'one smcs_drop is enough');

status_is($original, q{'public.edges'}, 'changed, from index, pending', 'the original is untouched');

done_testing();
