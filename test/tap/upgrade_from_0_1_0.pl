# Users of the real 0.1.0 get what SmcsUpgrade.pm promises, and its library does no harm afterwards.
use strict;
use warnings;

use SmcsOlder;
use SmcsTest;
use SmcsUpgrade;
use Test::More;

plan skip_all => release_is_missing() if release_is_missing();

my ($new, $old) = upgrade_keeps_promises('release', '0.1.0');

like((try_asking($old, q{SELECT sample.status('edges')}))[1],
	qr/ERROR: .* not the one that this version of smcs uses/, q{the old library's queries are refused});
ask($new, q{CREATE TABLE beneath AS SELECT 0 AS other, * FROM edges LIMIT 0;
	CREATE VIEW live AS SELECT source, target FROM beneath WHERE other IS NULL;
	CALL sample.advance('beneath', 'original'); SELECT smcs_build('live', track => true)});
ask($old, q{CALL sample.advance('beneath', 'changed'); INSERT INTO beneath VALUES (7, 1, 20)});
like((try_asking($new, q{SELECT sample.status('live')}))[0],
	qr/^changed, /, 'and its writes beneath a live view are not missed');

done_testing();
