"""lodserver convert"""

import click

from lodserver.cli.main import LazyGroup


@click.group("convert", cls=LazyGroup, names=("table", "marc", "dc"), prefix="convert_")
def command() -> None:
    """Make RDF from a table, from MARC or from Dublin Core."""
