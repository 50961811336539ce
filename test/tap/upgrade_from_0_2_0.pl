# Users of the real 0.2.0 get what SmcsUpgrade.pm promises, and its library does no harm afterwards.
use strict;
use warnings;

use SmcsOlder;
use SmcsTest;
use SmcsUpgrade;
use Test::More;

plan skip_all => 'smcs 0.2.0 is built only from git history' unless files_exist('0.2.0');

my ($new, $old) = upgrade_keeps_promises('0.2.0', '0.2.0');

foreach my $name (qw(edges filtered))
{
	ask($new, "SELECT smcs_build('$name')");
	like((try_asking($old, "SELECT sample.status('$name')"))[0],
		qr/^changed again, /, "$name: the old library's answers are right after a new build");
	ask($old, "SELECT smcs_build('$name')");
	status_is($new, "'$name'", 'changed again, from index, current', "$name: its own build is used");
}

done_testing();
