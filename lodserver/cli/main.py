"""The `lodserver` command."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

import click

from lodserver import __version__
from lodserver.errors import LodserverError, UsageError
from lodserver.processes import collect_seldom

COMMANDS = (
    "demo",
    "workbench",
    "serve",
    "publish",
    "list",
    "withdraw",
    "verify",
    "rebuild",
    "prepare",
    "diff",
    "check",
    "convert",
    "align",
    "formalize",
    "export",
    "init",
    "import-pubby",
    "import-skosmos",
)


class LazyGroup(click.Group):
    """Imports a command only when it runs, and turns errors into sentences."""

    def __init__(self, *args: Any, names: Sequence[str], prefix: str = "", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._modules = {name: f"lodserver.cli.{prefix}{name.replace('-', '_')}" for name in names}

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self._modules)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self._modules:
            return None
        command: click.Command = import_module(self._modules[cmd_name]).command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except UsageError as error:
            raise click.UsageError(str(error)) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
            raise click.ClickException(
                f"{cause}. Check the path, its permissions and free space."
            ) from None
        except LodserverError as error:
            raise click.ClickException(str(error)) from None


@click.group(
    cls=LazyGroup, names=COMMANDS, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(__version__, prog_name="lodserver")
def main() -> None:
    """Publish a SKOS thesaurus, or any RDF file, as Linked Data."""
    if click.get_current_context().invoked_subcommand not in ("serve", "demo"):
        collect_seldom()
