"""lodserver import-pubby"""

import shlex
from pathlib import Path

import click
import tomli_w

from lodserver.cli.options import site_option
from lodserver.cli.terminal import TerminalProgress, say
from lodserver.errors import SiteError
from lodserver.publish.operations import publish
from lodserver.publish.pubby import PubbyConfiguration
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.writing.files import replacing
from lodserver.site.config import parse_settings
from lodserver.site.folder import Site


@click.command("import-pubby")
@click.argument("config", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@site_option
def command(config: Path, site: Site) -> None:
    """Make a site that answers the same URLs as a Pubby installation."""
    migration = PubbyConfiguration(config).migration
    text = tomli_w.dumps(migration.settings, multiline_strings=True)
    settings = parse_settings(text.encode(), f"The settings made from {config}")
    if site.config_file.exists() and site.config_file.read_bytes() != text.encode():
        raise SiteError(f"{site.config_file} exists. Name a new folder with --site.")
    with replacing(site.config_file) as stream:
        stream.write(text)
    with TerminalProgress() as progress:
        for id_, files in migration.files.items():
            options = ReadOptions(settings.dataset(id_).rewrite_from)
            publish(site, files, dataset=id_, options=options, progress=progress)
    say(f"Wrote {site.config_file}.")
    for id_, dataset in settings.datasets.items():
        source = dataset.endpoint or ", ".join(map(str, migration.files.get(id_, ["nothing yet"])))
        say(f"  {id_}: {dataset.rewrite_to} from {source}")
    say("Not carried over:" if migration.left_out else "Every setting was carried over.")
    for setting, reason in migration.left_out:
        say(f"  {setting}: {reason}")
    say(f"To serve it: lodserver serve --site {shlex.quote(str(site.root))}")
