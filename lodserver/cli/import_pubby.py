"""lodserver import-pubby"""

from pathlib import Path

import click

from lodserver.cli.importing import NewSettings, say_what_is_left
from lodserver.cli.options import site_option
from lodserver.cli.terminal import TerminalProgress, say
from lodserver.importers.pubby import PubbyConfiguration
from lodserver.publish.operations import publish
from lodserver.rdf.reading.options import ReadOptions
from lodserver.site.folder import Site


@click.command("import-pubby")
@click.argument("config", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@site_option
def command(config: Path, site: Site) -> None:
    """Make a site that answers the same URLs as a Pubby installation."""
    migration = PubbyConfiguration(config).migration
    new_settings = NewSettings(site, migration.settings, config)
    new_settings.write()
    settings = new_settings.settings
    with TerminalProgress() as progress:
        for id_, files in migration.files.items():
            options = ReadOptions(settings.dataset(id_).rewrite_from)
            publish(site, files, dataset=id_, options=options, progress=progress)
    say(f"Wrote {site.config_file}.")
    for id_, dataset in settings.datasets.items():
        file_names = ", ".join(str(file) for file in migration.files.get(id_, []))
        source = dataset.endpoint or file_names or "nothing yet"
        say(f"  {id_}: {dataset.rewrite_to} from {source}")
    say_what_is_left(site, migration.left_out)
