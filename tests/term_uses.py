"""Finds the terms of RDF vocabularies that the source names, by reading it and not running it."""

import ast
import tomllib
from collections.abc import Iterator, Mapping
from typing import NamedTuple


class Use(NamedTuple):
    namespace: str
    name: str
    place: str


def _text(node: ast.AST) -> str | None:
    """The value of a node that is a string, written out."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return node.value
    return None


def declared_namespaces(source: str) -> dict[str, str]:
    """The IRI of each `NAME = Namespace("…")` in a module, by its name."""
    found = {}
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Assign(
                targets=[ast.Name(id=name)],
                value=ast.Call(func=ast.Name(id="Namespace"), args=[ast.Constant(value=iri)]),
            ):
                found[name] = iri
    return found


class _Module:
    """One module's syntax tree, and the namespaces that it declares or imports."""

    def __init__(self, source: str, declared: Mapping[str, Mapping[str, str]]) -> None:
        self.tree = ast.parse(source)
        self._namespaces = declared_namespaces(source)
        for node in ast.walk(self.tree):
            if isinstance(node, ast.ImportFrom):
                self._import(node, declared)
        self._passing_on = self._functions_that_pass_names_on()

    def _import(self, node: ast.ImportFrom, declared: Mapping[str, Mapping[str, str]]) -> None:
        for alias in node.names:
            own_name = alias.asname or alias.name
            if alias.name in declared.get(node.module, {}):
                self._namespaces[own_name] = declared[node.module][alias.name]
            for name, iri in declared.get(f"{node.module}.{alias.name}", {}).items():
                self._namespaces[f"{own_name}.{name}"] = iri

    def _functions_that_pass_names_on(self) -> dict[str, list[str]]:
        """For each function that hands its argument to `.terms`, the namespaces that get it."""
        found = {}
        for function in ast.walk(self.tree):
            if not isinstance(function, ast.FunctionDef) or len(function.args.args) != 1:
                continue
            for node in ast.walk(function):
                match node:
                    case ast.Call(ast.Attribute(owner, "terms"), [ast.Name(id=argument)]):
                        namespace = self._namespace(owner)
                        if namespace and argument == function.args.args[0].arg:
                            found.setdefault(function.name, []).append(namespace)
        return found

    def _namespace(self, node: ast.AST) -> str | None:
        if isinstance(node, ast.Name | ast.Attribute):
            return self._namespaces.get(ast.unparse(node))
        return None

    def terms_at(self, node: ast.AST) -> Iterator[tuple[str | None, str]]:
        """What a node would name, as namespace and local name. None is for no namespace at all."""
        match node:
            case ast.Attribute(owner, name) if name not in ("iri", "terms"):  # SKOS.broader
                yield self._namespace(owner), name
            case ast.Call(ast.Attribute(owner, "terms"), [names]) if _text(names):
                for name in _text(names).split():
                    yield self._namespace(owner), name
            case ast.Call(ast.Name(id=function), [names]) if _text(names):
                for namespace in self._passing_on.get(function, ()):
                    for name in _text(names).split():
                        yield namespace, name
            case ast.BinOp(ast.Attribute(owner, "iri"), ast.Add(), name) if _text(name):
                yield self._namespace(owner), _text(name)  # VOID.iri + "class"
            case ast.JoinedStr([ast.FormattedValue(ast.Attribute(owner, "iri")), name]):
                if _text(name) and _text(name).isidentifier():  # f"{SHACL.iri}in"
                    yield self._namespace(owner), _text(name)


def uses_in_python(
    source: str, file: str, declared: Mapping[str, Mapping[str, str]]
) -> Iterator[Use]:
    """The terms that a module names. `declared` has the namespaces of each module of the source."""
    module = _Module(source, declared)
    for node in ast.walk(module.tree):
        for namespace, name in module.terms_at(node):
            if namespace:
                yield Use(namespace, name, f"{file}, line {node.lineno}")


def uses_in_roles(source: str) -> Iterator[Use]:
    """The terms in the text of roles.toml."""
    table = tomllib.loads(source)
    for role, terms in table["roles"].items():
        for term in terms:
            prefix, _, name = term.partition(":")
            for namespace in table["prefixes"][prefix]:
                yield Use(namespace, name, f"roles.toml, {role}")
