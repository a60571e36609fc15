"""Git repositories for tests."""

import os
import subprocess


def git(folder, *arguments, day="2020-01-01"):
    stamp = f"{day}T23:30:00-08:00"
    people = {f"GIT_{role}_{key}": value for role in ("AUTHOR", "COMMITTER") for key, value in (("NAME", "Tests"), ("EMAIL", "tests@example.org"), ("DATE", stamp))}  # fmt: skip
    environment = os.environ | people | {"GIT_CONFIG_GLOBAL": os.devnull}
    done = subprocess.run(["git", "-C", folder, *map(str, arguments)], env=environment, check=True, capture_output=True, text=True)  # fmt: skip
    return done.stdout.strip()


def commit(folder, day, files, tag=None):
    """Commits these texts, by their files' names. None deletes a file."""
    if not (folder / ".git").exists():
        folder.mkdir(parents=True, exist_ok=True)
        git(folder, "init", "--initial-branch", "main")
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if text is None:
            (folder / name).unlink()
        else:
            (folder / name).write_text(text)
    git(folder, "add", "--all")
    git(folder, "commit", "--allow-empty", "-m", "Change", day=day)
    if tag:
        git(folder, "tag", tag)
