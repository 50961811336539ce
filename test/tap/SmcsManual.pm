# Runs the manual's `psql` blocks, which need other extensions, as they are typed.
package SmcsManual;

use strict;
use warnings;

use Exporter 'import';
use PostgreSQL::Test::Utils;
use Test::More;

our @EXPORT = qw(example example_works all_examples_ran cron_settings run_scheduled_job);

my %used;

# Each section has its heading, its block, and the `text` block after that, if any.
sub examples_of
{
	my ($page) = @_;
	my @examples;

	foreach my $section (split /^#+ /m, slurp_file("doc/$page"))
	{
		my ($heading) = $section =~ /(.*)/;

		push @examples, { heading => $heading, sql => $1, output => $2 }
		  while $section =~ /^```psql\n(.*?)^```\n(?:\s*^```text\n(.*?)^```)?/msg;
	}
	return @examples;
}

# The blocks under a heading, as one text.
sub example
{
	my ($page, $heading) = @_;

	$used{"$page $heading"} = 1;
	return join('', map { $_->{sql} } grep { $_->{heading} eq $heading } examples_of($page))
	  || die "$page has no block under $heading";
}

sub tidy { return $_[0] =~ s/ +$//mgr =~ s/\n+\z//r }

# Runs each in a new connection, and compares its output with the page's.
sub example_works
{
	my ($server, $page, $heading) = @_;

	local $Test::Builder::Level = $Test::Builder::Level + 1;
	example($page, $heading);
	foreach my $example (grep { $_->{heading} eq $heading } examples_of($page))
	{
		my ($status, $output, $messages) = $server->psql('postgres',
			"\\pset format aligned\n\\pset tuples_only off\n$example->{sql}");

		is($status, 0, "$heading: runs") or diag $messages;
		is(tidy($output), tidy($example->{output}), "$heading: its output") if defined $example->{output};
	}
	return;
}

sub all_examples_ran
{
	my ($page) = @_;

	return is(join(', ', grep { !$used{"$page $_"} } map { $_->{heading} } examples_of($page)),
		'', "no block of $page is left out");
}

sub cron_settings
{
	my ($server, $other_library) = @_;

	return "shared_preload_libraries = '$other_library, pg_cron'\ncron.host = '" . $server->host . "'";
}

# Has pg_cron run its one job now, since the shortest other schedule would take a minute.  Returns
# how that ended, and removes the job.
sub run_scheduled_job
{
	my ($server) = @_;
	my $runs = q{FROM cron.job_run_details WHERE status IN ('succeeded', 'failed')};

	$server->safe_psql('postgres', q{SELECT cron.alter_job(jobid, schedule => '@reboot') FROM cron.job});
	$server->restart;
	$server->poll_query_until('postgres', "SELECT count(*) > 0 $runs") or die 'the job did not run';
	$server->safe_psql('postgres', 'SELECT cron.unschedule(jobid) FROM cron.job');
	return $server->safe_psql('postgres', "SELECT DISTINCT status, return_message $runs");
}

1;
