# What the TAP tests share: servers with the extension and the graph of test/sql/sample.sql, and
# connections that stay open, so that their caches are warm.
package SmcsTest;

use strict;
use warnings;

use Exporter 'import';
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

our @EXPORT = qw(has_extension new_server start_server install_sample session ask try_asking begin_asking
  answer status_is edges_and_state every_kind_of_index survives_move);

# A note on every query would bury the failures.  The server's log has them all.
{
	no warnings qw(once redefine);
	*PostgreSQL::Test::BackgroundPsql::note = sub { };
}

sub has_extension
{
	my ($name) = @_;
	my ($folder) = run_command([ 'pg_config', '--sharedir' ]);

	return -f "$folder/extension/$name.control";
}

# A running server without the extension.  Takes `settings`, `install_path`, and the options of
# Cluster's init.
sub new_server
{
	my ($name, %options) = @_;
	my $settings = delete $options{settings} // '';
	my $server = PostgreSQL::Test::Cluster->new($name, install_path => delete $options{install_path});

	$server->init(%options);
	$server->append_conf('postgresql.conf', "shared_buffers = 32MB\njit = off\n$settings");
	$server->start;
	return $server;
}

sub install_sample
{
	my ($server, $database, $role) = @_;

	$server->safe_psql($database,
		($role ? "SET ROLE $role; " : '') . 'CREATE EXTENSION smcs;'
		  . slurp_file('test/sql/sample.sql'));
	return;
}

# The same with the extension and the sample in the database postgres.  A backlog stays pending,
# unless the settings turn smcs.auto_refresh on.
sub start_server
{
	my ($name, %options) = @_;
	my $server = new_server($name, %options, settings => "smcs.auto_refresh = off\n" . ($options{settings} // ''));

	install_sample($server, 'postgres');
	return $server;
}

sub session
{
	my ($server, $database) = @_;
	my $session = $server->background_psql($database // 'postgres', on_error_stop => 0);

	$session->set_query_timer_restart;
	return $session;
}

# The output of some SQL, and its errors, warnings and notices.  BackgroundPsql's own query() waits
# for those, and strips its separator, only in some versions.
sub try_asking
{
	my ($session, $sql) = @_;
	my $end = 'end of answer';
	my $output = $session->query_until(qr/$end\n\z/, "$sql\n;\n\\warn $end\n\\echo $end\n");

	pump_until($session->{run}, $session->{timeout}, \$session->{stderr}, qr/$end\n/)
	  or die "$sql: no answer";
	my $messages = $session->{stderr} =~ s/$end\n//r;

	$output =~ s/\n?$end\n\z//;
	$session->{stderr} = '';
	return ($output, $messages);
}

# Only the output.  An error is fatal.
sub ask
{
	my ($session, $sql) = @_;
	my ($output, $messages) = try_asking($session, $sql);

	die "$sql: $messages" if $messages =~ /ERROR|FATAL/;
	return $output;
}

# Sends one statement without waiting for it; `answer` then waits, and returns as `try_asking` does.
sub begin_asking
{
	my ($session, $sql) = @_;

	$session->query_until(qr/sent\n/, "\\echo sent\n$sql;\n");
	return;
}

sub answer
{
	my ($session) = @_;

	return try_asking($session, '');
}

# Checks sample.status($arguments), and that a warning comes if and only if the index is invalid.
sub status_is
{
	my ($session, $arguments, $expected, $name) = @_;
	my ($status, $messages) = try_asking($session, "SELECT sample.status($arguments)");

	local $Test::Builder::Level = $Test::Builder::Level + 1;
	$status .= ', with a warning'
	  if $messages =~ s/\A.*WARNING: .* is invalid.*\nDETAIL: .*\nHINT: .*smcs_refresh.*\n?//;
	$expected .= ', with a warning' if $expected =~ /invalid$/;
	return is($status . $messages, $expected, $name);
}

# Such as "3|snapshot": the edges that a query finds, and the state in smcs_indexes.
sub edges_and_state
{
	my ($session, $table) = @_;

	return ask($session, "SELECT (SELECT count(*) FROM smcs_edges('$table')),
		(SELECT state FROM smcs_indexes WHERE edges_table = '$table'::regclass)");
}

my $quoted = q{'"Odd.Schema"."it''s ""odd"""'};

# The arguments of sample.advance after the stage, and of sample.status after the table.
my @tracked = (
	[ q{'edges'}, '', '' ],
	[ q{'names'}, '', ', NULL::text' ],
	[ q{'parted'}, '', ', NULL::uuid' ],
	[ q{'fleeting'}, '', '' ],
	[ $quoted, q{, 'a.b', 'Select'}, '' ],
	[ q{'filtered'}, q{, 'x', 'y'}, '' ]);
my @snapshots = (q{'viewed'}, q{'materialized'}, q{'untracked'});

# SQL that makes indexes of every kind at the stage "changed", the tracked ones with it pending.
# The quoted table's columns can't be guessed, were renamed, and get other numbers in a restore.
sub every_kind_of_index
{
	return qq{
		CREATE TABLE parted (source uuid, target uuid) PARTITION BY HASH (source);
		CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
		CREATE TABLE parted_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
		CREATE UNLOGGED TABLE fleeting (source smallint, target bigint);
		CALL sample.pending('edges');
		CALL sample.pending('names', 'text');
		CALL sample.pending('parted');
		CALL sample.pending('fleeting');

		CREATE SCHEMA "Odd.Schema";
		CREATE TABLE odd (gone integer, id serial, "a.b" integer, b integer);
		CALL sample.advance('odd', 'original', 'a.b', 'b');
		SELECT smcs_build('odd', 'a.b', 'b');
		ALTER TABLE odd DROP gone;
		ALTER TABLE odd RENAME b TO "Select";
		ALTER TABLE odd RENAME TO "it's ""odd""";
		ALTER TABLE "it's ""odd""" SET SCHEMA "Odd.Schema";
		CALL sample.advance($quoted, 'changed', 'a.b', 'Select');

		CREATE TABLE flagged (x integer, y integer, hidden boolean DEFAULT false);
		CREATE VIEW filtered AS SELECT * FROM flagged WHERE NOT hidden;
		INSERT INTO flagged VALUES (1, 20, true);
		CALL sample.advance('filtered', 'original', 'x', 'y');
		SELECT smcs_build('filtered', 'x', 'y', track => true);
		CALL sample.advance('filtered', 'changed', 'x', 'y');

		CREATE TABLE untracked AS TABLE edges;
		CREATE VIEW viewed AS TABLE untracked;
		CREATE MATERIALIZED VIEW materialized AS TABLE untracked;
		SELECT smcs_build('untracked', track => false), smcs_build('viewed'),
			smcs_build('materialized');};
}

# Checks a copy of those indexes: right at once, whether or not the pages came along; served from
# the index after one smcs_refresh(); and still tracked.
sub survives_move
{
	my ($session, $how) = @_;
	my @all = ((map { $_->[0] . $_->[2] } @tracked), @snapshots);

	return subtest $how => sub {
		foreach my $arguments (@all)
		{
			my ($status, $messages) = try_asking($session, "SELECT sample.status($arguments)");

			like(
				"$status\n$messages",
				qr/^changed, from (index, (pending|snapshot)\n\z|table, invalid\n.*WARNING)/,
				"$arguments is right at once");
		}
		is(ask($session, 'SELECT count(*), count(error) FROM smcs_refresh()'),
			@all . '|0', 'every index is refreshed');
		status_is($session, $_, 'changed, from index, snapshot', "$_ is a snapshot")
		  foreach @snapshots;
		foreach (@tracked)
		{
			my ($table, $columns, $kind) = @$_;

			status_is($session, "$table$kind", 'changed, from index, current', "$table is current");
			ask($session, "CALL sample.advance($table, 'changed again'$columns)");
			status_is($session, "$table$kind", 'changed again, from index, pending',
				"$table is tracked");
		}
		is(ask($session, 'SELECT problem FROM (SELECT edges_table FROM smcs_indexes) i, '
			  . 'smcs_check(edges_table)'), '', 'smcs_check finds nothing');
	};
}

1;
