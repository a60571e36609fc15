"""lodserver demo"""

import click

from lodserver.cli.options import port_option
from lodserver.cli.serve import serve, throw_away_site
from lodserver.rdf.reading.options import ReadOptions
from lodserver.sample import COLLECTION, RELEASES
from lodserver.web.server.process import free_port


@click.command("demo")
@port_option
def command(port: int) -> None:
    """Serve the sample thesaurus and collection."""
    host, port = free_port("127.0.0.1", port)
    with throw_away_site([*RELEASES, COLLECTION], ReadOptions()) as site:
        serve(site, host, port, workers=1)
