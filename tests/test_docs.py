"""The manual's commands work, and its links lead somewhere."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from lodserver import api
from lodserver.sample import COLLECTION, RELEASES
from tests.support import ROOT, run, serving

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if "```sh" in p.read_text()], ids=lambda p: p.name
)
def test_the_commands_of_a_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    for file in (*RELEASES, COLLECTION):
        shutil.copy(file, tmp_path)
    for language, name, text in BLOCK.findall(page.read_text()):
        if name:
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text)
        for line in text.replace("\\\n", "").splitlines() if language == "sh" else ():
            words = shlex.split(line, comments=True)
            if words[:2] == ["lodserver", "serve"]:
                with serving(*words[1:], "--workers", 1) as server:
                    assert server.get("/").status_code == 200
            elif words[:1] == ["lodserver"] and not {">", "|"} & set(words):
                run(*words[1:])
            else:
                subprocess.run(line, shell=True, check=True)


def test_the_examples_of_the_python_interface(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for file in RELEASES:
        shutil.copy(file, tmp_path)
    blocks = BLOCK.findall((ROOT / "docs/python.md").read_text())
    names = {}
    for language, name, text in blocks:
        if name:
            Path(name).write_text(text)
        elif language == "python":
            exec(text, names)
    shown = "".join(text for *_, text in blocks)
    functions = [name for name in api.__all__ if name.islower()]
    assert [name for name in functions if f"api.{name}(" not in shown] == []


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", BLOCK.sub("", page.read_text()))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page", [*PAGES, ROOT / "CONTRIBUTING.md", ROOT / "CHANGELOG.md"], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (name, anchor)


def test_the_contents_list_every_page():
    contents = (ROOT / "docs/README.md").read_text()
    pages = [page.name for page in PAGES if page.name != "README.md"]
    assert [name for name in pages if f"({name})" not in contents] == []
