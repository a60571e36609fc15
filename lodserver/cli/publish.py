"""lodserver publish"""

import shlex
from pathlib import Path

import click

from lodserver.cli.options import FILE, dataset_option, reading_options, site_option
from lodserver.cli.terminal import TerminalProgress, say, say_table
from lodserver.publish.archiving import Outcome
from lodserver.publish.operations import publish
from lodserver.rdf.reading.options import ReadOptions
from lodserver.site.advice import doubts
from lodserver.site.folder import Site
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.dataset import Dataset

_HEADINGS = {
    "published": "Published {}",
    "restored": "Published {} again",
    "unchanged": "{} is already published: nothing changed",
}


@click.command("publish")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@site_option
@dataset_option
@click.option("--version", metavar="V", help="The release's version, instead of the data's own.")
@reading_options
def command(
    files: list[Path], site: Site, dataset: str | None, version: str | None, reading: ReadOptions
) -> None:
    """Add releases to a site, creating it if need be.

    Files that each declare a different version become one release each. Otherwise they form one
    release together.
    """
    with TerminalProgress() as progress:
        outcomes = publish(
            site, files, dataset=dataset, version=version, options=reading, progress=progress
        )
    catalog = Catalog.of(site)
    for doubt in doubts(catalog.generation, catalog.settings):
        say(f"Warning: {doubt}", error=True)
    for outcome in outcomes:
        if served := catalog.datasets.get(outcome.dataset.id):
            _summarise(outcome, served, catalog.settings.base_url or "http://127.0.0.1:8000")
    folder = shlex.quote(str(site.root))
    say(f"A running server shows this by itself. To start one: lodserver serve --site {folder}")


def _summarise(outcome: Outcome, dataset: Dataset, origin: str) -> None:
    say(_HEADINGS[outcome.status].format(f"{dataset.id} {outcome.release.version}"))
    if release := dataset.releases.get(outcome.release.version):
        summary = release.summary
        counts = f"{release.record.triples:,} triples, {summary.resources:,} resources"
        if summary.concepts:
            counts += f", {summary.concepts:,} concepts in use, {summary.deprecated:,} deprecated"
        path = "/" if release is dataset.latest else f"/version/{release.version}"
        rows = [
            ("Title", dataset.title(release.default_language).value),
            ("Namespace", dataset.record.namespace),
            ("Date", release.record.date),
            ("Languages", ", ".join(summary.languages) or "none stated"),
            ("Licence", summary.licence or "none stated"),
            ("Contents", counts),
            ("Address", (origin.rstrip("/") + dataset.mount + path).rstrip("/")),
        ]
        say_table(rows, "  ")
    say()
