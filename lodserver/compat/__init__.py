"""Serving the released names that have since moved or changed, from the table `names.toml`."""

import sys
import tomllib
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from inspect import getattr_static, isfunction
from operator import attrgetter
from pathlib import Path
from types import ModuleType
from typing import Any

_PACKAGE = "lodserver."
_TABLE = tomllib.loads(Path(__file__).with_name("names.toml").read_text("utf-8"))
_MODULES: dict[str, str] = _TABLE["modules"]
_NAMES: dict[str, dict[str, str]] = _TABLE["names"]
_MEMBERS: dict[str, dict[str, dict[str, str]]] = _TABLE["members"]
_ARGUMENTS: dict[str, dict[str, dict[str, str]]] = _TABLE["arguments"]
_FORMER_PARENTS = {old.rpartition(".")[0] for old in _MODULES}
_WITH_OLD_NAMES = {*_MODULES, *_FORMER_PARENTS, *_NAMES, *_MEMBERS, *_ARGUMENTS}


class _Finder(MetaPathFinder):
    """Finds the modules that the table speaks of, and leaves all others to Python."""

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        name = fullname.removeprefix(_PACKAGE)
        if name == fullname or name not in _WITH_OLD_NAMES:
            return None
        spec = PathFinder.find_spec(fullname, path, target)
        if not spec or not spec.loader:
            return ModuleSpec(fullname, _MovedLoader())
        spec.loader = _AmendingLoader(spec.loader)
        return spec


class _MovedLoader(Loader):
    """Gives the module itself under its old name."""

    def exec_module(self, module: ModuleType) -> None:
        moved_to = _MODULES[module.__name__.removeprefix(_PACKAGE)]
        sys.modules[module.__name__] = import_module(_PACKAGE + moved_to)


class _AmendingLoader(Loader):
    """Loads a module as Python would, and then adds its old names."""

    def __init__(self, loader: Loader) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        name = module.__name__.removeprefix(_PACKAGE)
        vars(module)["__getattr__"] = lambda old: _by_old_name(name, old)
        for class_name, renamed in _MEMBERS.get(name, {}).items():
            class_ = getattr(module, class_name)
            for old, new in renamed.items():
                setattr(class_, old, _alias_of(class_, new))
        for path, renamed in _ARGUMENTS.get(name, {}).items():
            class_name, _, function_name = path.rpartition(".")
            owner = getattr(module, class_name) if class_name else module
            setattr(owner, function_name, _also_taking(renamed, getattr(owner, function_name)))


def _by_old_name(module: str, old: str) -> Any:
    """What a module once had under a name that it no longer has."""
    if old in _NAMES.get(module, {}):
        home, _, new = _NAMES[module][old].rpartition(":")
        return getattr(import_module(_PACKAGE + (home or module)), new)
    if f"{module}.{old}" in _MODULES:
        return import_module(f"{_PACKAGE}{module}.{old}")
    has_become_a_package = module in _MODULES
    if has_become_a_package and not old.startswith("_") and not _is_submodule(module, old):
        return getattr(import_module(_PACKAGE + _MODULES[module]), old)
    raise AttributeError(f"module '{_PACKAGE}{module}' has no attribute '{old}'")


def _is_submodule(package: str, name: str) -> bool:
    """Whether Python is merely looking if a module of the package has been imported yet."""
    return bool(PathFinder.find_spec(name, sys.modules[_PACKAGE + package].__path__))


def _alias_of(class_: type, new: str) -> Any:
    """The method or attribute of that name, or a property that "module:function" works out."""
    home, _, function = new.rpartition(":")
    if home:
        return property(
            lambda instance: getattr(import_module(_PACKAGE + home), function)(instance)
        )
    if isfunction(getattr_static(class_, new, None)):
        return getattr(class_, new)
    return property(attrgetter(new), lambda instance, value: setattr(instance, new, value))


def _also_taking(renamed: Mapping[str, str], function: Callable[..., Any]) -> Callable[..., Any]:
    """The function, which takes its arguments under their old names too."""

    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        return function(*arguments, **{renamed.get(name, name): named[name] for name in named})

    return call


def install() -> None:
    """Makes the old names importable."""
    sys.meta_path.insert(0, _Finder())
