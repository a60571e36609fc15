"""An installed lodserver is whole outside the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig

import pytest

from tests.support import ROOT, program, serving


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = tmp_path_factory.mktemp("repository")
    shutil.copytree(
        ROOT / "lodserver", folder / "lodserver", ignore=shutil.ignore_patterns("__pycache__")
    )
    for name in ("setup.cfg", "pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    git = [program("git"), "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy"]):
        subprocess.run([*git, *command], cwd=folder, check=True)
    return folder


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_the_installed_package_serves_the_sample(tmp_path, repository, way):
    pip = [sys.executable, "-m", "pip", "-q", "--disable-pip-version-check"]
    local = ["--no-deps", "--no-build-isolation", "--no-index"]
    package = f"git+file://{repository}"
    if way == "wheel":
        subprocess.run([*pip, "wheel", *local, "-w", tmp_path, repository], check=True)
        (package,) = tmp_path.glob("*.whl")
    subprocess.run([*pip, "install", *local, "--target", tmp_path / "lib", package], check=True)

    def files(root):
        found = (root / "lodserver").rglob("*")
        return {p.relative_to(root) for p in found if p.is_file() and "__pycache__" not in p.parts}

    assert files(tmp_path / "lib") == files(repository)
    # Without the site module, the checkout's own editable install is not found.
    environment = os.environ | {"PYTHONPATH": f"{tmp_path / 'lib'}:{sysconfig.get_path('purelib')}"}
    command = [sys.executable, "-S", tmp_path / "lib/bin/lodserver"]
    with serving("demo", command=command, cwd=tmp_path, env=environment) as server:
        page = server.get("/garden/concept/1023", headers={"Accept-Language": "de"})
        assert page.headers["Server"] == "granian"
        assert "Oberbegriffe" in page.text
        assert server.get("/sparql?query=ASK{?s ?p ?o}").json()["boolean"]
