"""lodserver import-skosmos"""

from contextlib import ExitStack
from pathlib import Path

import click

from lodserver.cli.importing import NewSettings, say_what_is_left
from lodserver.cli.options import site_option
from lodserver.cli.terminal import TerminalProgress, say
from lodserver.errors import LodserverError
from lodserver.external.copying import NoSuchGraphError, copied
from lodserver.importers.skosmos import Move, SkosmosConfiguration
from lodserver.publish.operations import publish
from lodserver.publish.plan.guesses import without_option
from lodserver.publish.plan.planner import Outcome
from lodserver.rdf.reading.options import ReadOptions
from lodserver.site.advice import doubts
from lodserver.site.folder import Site
from lodserver.vocab.catalog import Catalog


@click.command("import-skosmos")
@click.argument("config", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@site_option
@click.option("--endpoint", metavar="URL", help="The store, instead of the one that CONFIG names.")
@click.option("--keep-store", is_flag=True, help="Go on serving from the store, and copy nothing.")
@click.option("--skip", metavar="ID", multiple=True, help="Leave out this vocabulary.")
def command(
    config: Path, site: Site, endpoint: str | None, keep_store: bool, skip: tuple[str, ...]
) -> None:
    """Make a site that takes the place of a Skosmos installation."""
    move = SkosmosConfiguration(config, endpoint or "", keep_store, skip).move
    if not move.sources:
        raise _nothing_moved(move)
    if keep_store:
        NewSettings(site, move.settings, config).write()
        say(f"Wrote {site.config_file}.")
        for id_, source in move.sources.items():
            say(f"  {id_}: served from {source.endpoint} {source.graph}".rstrip())
    else:
        alterations: list[str] = []
        outcomes = _copy_and_publish(site, move, config, alterations)
        say(f"Wrote {site.config_file}.")
        _show_published(site, outcomes)
        if move.not_moved:
            say(f"Not copied, and so still only in the store: {', '.join(move.not_moved)}.")
        elif alterations:
            say("Every triple was copied, but the store may have altered values. See the warnings.")
        else:
            say("Every triple was copied, so the site no longer needs the store.")
    say_what_is_left(site, move.left_out)


def _nothing_moved(move: Move) -> LodserverError:
    reasons = [f"  {id_}: {reason}" for id_, reason in move.left_out if id_ in move.not_moved]
    return LodserverError("\n".join(["No vocabulary can be carried over.", *reasons]))


def _copy_and_publish(
    site: Site, move: Move, config: Path, alterations: list[str]
) -> list[Outcome]:
    """Copies all vocabularies before it writes anything, since a store may fail."""
    if site.config_file.exists():
        NewSettings(site, move.settings, config)  # It refuses another site's folder.
    with ExitStack() as stack:
        progress = stack.enter_context(TerminalProgress())
        files = {}
        for id_, source in list(move.sources.items()):
            try:
                files[id_] = stack.enter_context(copied(source, progress, alterations))
            except NoSuchGraphError as error:
                move.leave_behind(id_, str(error).replace("--graph", "skosmos:sparqlGraph"))
            except LodserverError as error:
                raise LodserverError(
                    f"The vocabulary '{id_}' could not be copied. {error}\n"
                    f"--endpoint names another store, and --skip {id_} leaves it out."
                ) from None
        if not files:
            raise _nothing_moved(move)
        NewSettings(site, move.settings, config).write()
        outcomes = []
        for id_, file in files.items():
            options = ReadOptions(move.namespaces.get(id_))
            outcomes += publish(site, [file], dataset=id_, options=options, progress=progress)
        return outcomes


def _show_published(site: Site, outcomes: list[Outcome]) -> None:
    for outcome in outcomes:
        release = outcome.release
        say(f"  {outcome.dataset.id}: release {release.version}, {release.triples:,} triples")
        for guess in outcome.guesses:
            say(f"    Note: {without_option(guess)}")
    catalog = Catalog.of(site)
    for doubt in doubts(catalog.generation, catalog.settings):
        say(f"Warning: {doubt}", error=True)
