# A database made from a template has working indexes of its own.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use SmcsTest;
use Test::More;

my $server = start_server('main');
$server->safe_psql('postgres', every_kind_of_index());

foreach my $strategy (qw(wal_log file_copy))
{
	$server->safe_psql('template1',
		"CREATE DATABASE by_$strategy TEMPLATE postgres STRATEGY $strategy");
	my $copy = session($server, "by_$strategy");

	status_is($copy, q{'edges'}, 'changed, from index, pending', "$strategy copies the pages");
	survives_move($copy, $strategy);
}
status_is(session($server), q{'edges'}, 'changed, from index, pending', 'the template is as it was');

done_testing();
