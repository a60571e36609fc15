"""Every name that was released can still be imported, and takes the arguments that it took."""

import inspect
import re
import subprocess
import sys
import tomllib
from importlib import import_module

import pytest

from tests.support import ROOT

LINES = (ROOT / "tests/fixtures/released-names.txt").read_text().splitlines()[1:]
RELEASED = {module: names for module, *names in map(str.split, LINES)}
TABLE = tomllib.loads((ROOT / "lodserver/compat/names.toml").read_text())


def has_attribute(class_, name):
    """Whether the class has it, or gives it to its instances."""
    for base in class_.__mro__:
        if hasattr(base, name) or name in vars(base).get("__annotations__", ()):
            return True
        if base.__module__.startswith("lodserver") and re.search(
            rf"self\.{name}\b", inspect.getsource(base)
        ):
            return True
    return False


def renamed_arguments(function):
    module = getattr(function, "__module__", "").removeprefix("lodserver.")
    by_function = TABLE["arguments"].get(module, {})
    name = function.__qualname__
    return (
        by_function.get(name)
        or by_function.get(f"{name}.__init__")
        or by_function.get(f"{name}.__new__", {})
    )


def assert_takes(function, released):
    """Calls with the released arguments bind as they did: by position, by name, and without options."""
    signature = inspect.signature(function)
    own = [
        parameter for name, parameter in signature.parameters.items() if name not in ("self", "cls")
    ]
    signature = signature.replace(parameters=own)
    renamed = renamed_arguments(function)
    names = [renamed.get(name.rstrip("="), name.rstrip("=")) for name in released]
    positional = names[: names.index("*")] if "*" in names else names
    assert [parameter.name for parameter in own][: len(positional)] == positional
    signature.bind(*positional, **{name: 1 for name in names if name not in (*positional, "*")})
    signature.bind(
        **{name: 1 for name, old in zip(names, released, strict=True) if old[-1] not in "=*"}
    )


@pytest.mark.parametrize("module_name", RELEASED)
def test_a_released_module_keeps_its_names(module_name):
    module = import_module(module_name)
    for entry in RELEASED[module_name]:
        path, is_called, arguments = entry.rstrip(")").partition("(")
        name, _, member = path.partition(".")
        found = getattr(module, name)
        if member:
            assert has_attribute(found, member), path
            found = getattr(found, member, None)
        if is_called:
            assert_takes(found, arguments.split(",") if arguments else [])


PROGRAM = """
import lodserver.web.cache
from lodserver.publish import aside
from lodserver.rdf.model import Model, roles
from lodserver.web.live import LiveSite
from lodserver.publish.planning import Wishes
from lodserver.publish.plan import options
from lodserver.web.server import reloading

assert LiveSite is reloading.LiveSite and Wishes is options.PublishOptions
assert aside.__name__ == "lodserver.publish.build.checks_and_downloads"
stored = lodserver.web.cache.Stored("200 OK", [], b"", "", is_packed=True)
assert stored.is_packed and stored.is_compressed and not stored._replace(is_packed=False).is_packed
assert not hasattr(lodserver.web, "none") and not hasattr(lodserver.rdf.model, "none")
"""


def test_old_names_are_the_same_objects_in_a_fresh_program():
    subprocess.run([sys.executable, "-W", "error", "-c", PROGRAM], check=True)
