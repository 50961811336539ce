# Prepared writes, builds and refreshes keep an index right across a restart or a crash.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsTest;
use Test::More;

my $server = start_server('main', settings => 'max_prepared_transactions = 5');

foreach my $mode (qw(fast immediate))
{
	my $session = session($server);

	ask($session, qq{CREATE SCHEMA $mode; SET search_path = $mode, public});
	ask($session, "CALL sample.pending('$_')") foreach qw(written undone refreshed rebuilt);
	ask($session, q{
		BEGIN; CALL sample.advance('written', 'changed again'); PREPARE TRANSACTION 'written';
		BEGIN; CALL sample.advance('undone', 'changed again'); PREPARE TRANSACTION 'undone';
		BEGIN; SELECT smcs_refresh('refreshed'); PREPARE TRANSACTION 'refreshed';
		BEGIN; SELECT smcs_build('rebuilt'); PREPARE TRANSACTION 'rebuilt';
		SELECT smcs_refresh('written'), smcs_build('undone')});
	$session->quit;
	$server->stop($mode);
	$server->start;

	$session = session($server);
	ask($session, qq{SET search_path = $mode, public});
	status_is($session, "'$_'", 'changed, from index, current', "$mode: $_ is unseen")
	  foreach qw(written undone);
	status_is($session, "'$_'", 'changed, from index, pending', "$mode: $_ is unseen")
	  foreach qw(refreshed rebuilt);
	like(
		(try_asking($session, q{SET lock_timeout = 10; SELECT smcs_refresh('refreshed');
			RESET lock_timeout}))[1],
		qr/lock timeout/,
		"$mode: a second refresh waits for the prepared one");

	ask($session, q{
		CALL sample.advance('refreshed', 'changed again');
		COMMIT PREPARED 'written'; ROLLBACK PREPARED 'undone';
		COMMIT PREPARED 'refreshed'; ROLLBACK PREPARED 'rebuilt'});
	status_is($session, q{'written'}, 'changed again, from index, pending', "$mode: a commit");
	status_is($session, q{'undone'}, 'changed, from index, current', "$mode: a rollback");
	status_is($session, q{'refreshed'}, 'changed again, from index, pending',
		"$mode: a refresh that commits after later writes");
	status_is($session, q{'rebuilt'}, 'changed, from index, pending', "$mode: a build rolled back");
	is(ask($session, "SELECT changes FROM smcs_refresh('$_')"), 2, "$mode: $_ has two changes left")
	  foreach qw(written refreshed);
	is(ask($session, 'SELECT problem FROM (SELECT edges_table FROM smcs_indexes) i, '
		  . 'smcs_check(edges_table)'), '', "$mode: smcs_check");
	$session->quit;
}

done_testing();
