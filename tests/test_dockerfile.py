"""The Dockerfile's steps, in a new virtual environment. The image itself is not built."""

import json
import os
import shutil
import subprocess
import sys

from lodserver.sample import RELEASES
from tests.support import INPUTS, ROOT, serving


def follow_dockerfile(root, environment):
    """Does each step below `root`. Returns the last working folder, the entry point and CMD."""
    folder, commands = root, {}
    for line in (ROOT / "Dockerfile").read_text().splitlines():
        keyword, _, rest = line.partition(" ")
        if keyword == "WORKDIR":
            folder = root / rest.lstrip("/")
            folder.mkdir()
        elif keyword == "COPY":
            *sources, target = rest.split()
            for source in sources:
                assert f"!{source}" in (ROOT / ".dockerignore").read_text().split()
                copy = shutil.copytree if (ROOT / source).is_dir() else shutil.copy
                copy(ROOT / source, folder / target)
        elif keyword == "RUN":
            subprocess.run(
                rest, shell=True, cwd=folder, env=environment, check=True, capture_output=True
            )
        elif keyword in ("ENTRYPOINT", "CMD"):
            commands[keyword] = json.loads(rest)
        else:
            assert keyword in ("#", "FROM", "USER", "EXPOSE")
    return folder, commands["ENTRYPOINT"], commands["CMD"]


def test_the_install_and_start_steps(tmp_path):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "python"], check=True)
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "COV"))}
    environment["PATH"] = f"{tmp_path / 'python/bin'}{os.pathsep}{os.environ['PATH']}"
    site, entry_point, arguments = follow_dockerfile(tmp_path, environment)
    shutil.rmtree(tmp_path / "src")
    # Only declared dependencies are there, so each kind of input shows whether one is missing.
    workbook = INPUTS / "tables/table-terms-on-second-sheet.xlsx"
    for given in ([RELEASES[-1]], [workbook, "--namespace", "https://example.org/terms/"]):
        subprocess.run([*entry_point, "publish", *given], cwd=site, env=environment, check=True)
    on_loopback = [word.replace("0.0.0.0", "127.0.0.1") for word in arguments]
    with serving(*on_loopback, command=entry_point, cwd=site, env=environment) as server:
        assert "Compost" in server.get("/garden/concept/1023").text
        assert server.get("/sparql?query=ASK{?s ?p ?o}").json()["boolean"]
