"""lodserver init"""

from contextlib import suppress
from pathlib import Path

import click

from lodserver import api
from lodserver.cli.options import FILE
from lodserver.cli.terminal import say
from lodserver.errors import LodserverError, UsageError
from lodserver.publish.repository import Repository, git
from lodserver.publish.workflows import FILES, Remote, remote_at, workflow
from lodserver.site.config import load_settings
from lodserver.site.folder import Site

_NEXT_STEPS = {
    "github": "Under Settings, Pages, choose GitHub Actions as the source. Then commit and push.",
    "gitlab": "Under Deploy, Pages, turn off the unique domain. Then commit and push.",
}


@click.command("init")
@click.argument("paths", metavar="[PATH...]", nargs=-1, type=FILE)
@click.option(
    "--install",
    required=True,
    metavar="ADDRESS",
    help="Where pip gets lodserver: a wheel's address or path, or git+https://….",
)
@click.option("--for", "forge", type=click.Choice(list(FILES)), help="[default: by the remote]")
@click.option("--base-url", metavar="URL", help="The site's address.  [default: by the remote]")
@click.option(
    "--from-git",
    type=click.Choice(["tags", "commits"]),
    help="What makes a release.  [default: tags, if there are any]",
)
def command(
    paths: list[Path], install: str, forge: str | None, base_url: str | None, from_git: str | None
) -> None:
    """In a git repository, write lodserver.toml and a workflow that publishes PATH, or all."""
    repository = Repository(paths or [Path()])
    root, remote = repository.root, Remote()
    with suppress(LodserverError):
        remote = remote_at(git(root, "remote", "get-url", "origin").decode())
    forge = forge or remote.forge
    base_url = base_url or load_settings(Site(root)).base_url or remote.base_url
    if not forge or not base_url:
        raise UsageError(
            "The repository's remote does not tell where it is published. Give --for github or "
            "--for gitlab, and --base-url with the address of its Pages."
        )
    for text in (install, *repository.names):
        if "${{" in text or not text.isprintable():
            raise UsageError(f"A workflow cannot hold '{text}'. Choose another name.")
    if Path(install).is_absolute() and Path(install).exists():
        raise UsageError(
            f"The workflow runs elsewhere, and cannot reach {install}. "
            "Put that file in the repository, and give its path from the top folder."
        )
    target = root / FILES[forge]
    if target.exists():
        raise LodserverError(f"{target} is there already. To write it anew, move it away.")
    from_git = from_git or ("tags" if git(root, "tag") else "commits")
    branch = git(root, "branch", "--show-current").decode().strip() or "main"
    api.configure(root, {("base_url",): base_url})
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_text(workflow(forge, repository.names, from_git, install, branch), "utf-8")
    say(f"Wrote lodserver.toml and {FILES[forge]}.")
    _ignore_what_is_built(root)
    say(f"Each of the {from_git} that changes {', '.join(repository.names)} makes a release.")
    say(f"The site will be at {base_url}. {_NEXT_STEPS[forge]}")


def _ignore_what_is_built(root: Path) -> None:
    """Keeps out of git the folders that the workflow's commands make, unless they are in use."""
    file = root / ".gitignore"
    before = file.read_bytes() if file.exists() else b""
    lines = [f"/{name}/" for name in (Site(root).data.name, "public") if not (root / name).exists()]
    lines = [line for line in lines if line.encode() not in before.splitlines()]
    if lines:
        ending = b"\n" if before and not before.endswith(b"\n") else b""
        file.write_bytes(before + ending + "".join(f"{line}\n" for line in lines).encode())
        say(f"Added {' and '.join(lines)} to .gitignore.")
