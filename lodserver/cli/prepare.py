"""lodserver prepare"""

import click

from lodserver.cli.options import site_option
from lodserver.cli.terminal import TerminalProgress, say
from lodserver.publish.operations import refresh
from lodserver.site.folder import Site
from lodserver.web.offline import cores
from lodserver.web.prepared.filling import prepare


@click.command("prepare")
@site_option
def command(site: Site) -> None:
    """Make the site's documents ahead, so that first visits are quick.

    'serve' does this by itself in the background. Run it before you copy the site to a read-only
    replica, or if another WSGI server serves the site.
    """
    with TerminalProgress() as progress:
        refresh(site, progress)
        outcome = prepare(site, progress, cores())
    megabytes = outcome.size / 10**6
    say(f"{outcome.answers:,} answers are prepared in {site.prepared}, in {megabytes:,.0f} MB.")
    if outcome.is_full:
        say("The rest is made when it is asked for.")
        say("To prepare more, raise cache.prepared_mb, or free some space on that disk.")
