"""Saved queries: .rq files whose opening comments give a title and parameters."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from lodserver.errors import InputError, suggestion
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.namespaces import XSD
from lodserver.rdf.reading.decoding import read_small_text
from lodserver.rdf.terms import Literal, Term, is_iri
from lodserver.sparql.job import QueryError

# Such as "person text = Defoe".
_PARAMETER = re.compile(
    r"[?$]?(?P<name>[A-Za-z]\w*)(?:\s+(?P<kind>[\w@-]+))?\s*(?:=\s*(?P<default>.*))?", re.ASCII
)
_TYPED = {
    "integer": r"[+-]?\d{1,18}",
    "decimal": r"[+-]?\d{1,18}(\.\d{1,18})?",
    "date": r"\d{4}-\d\d-\d\d",
    "boolean": r"true|false",
}
_TAGGED_TEXT = re.compile(r"text@[A-Za-z]{2,3}(-[A-Za-z0-9]{2,8}){0,2}")
_RESERVED = ("output", "format", "version", "timeout", "callback", "stylesheet", "query")


@dataclass(frozen=True)
class Parameter:
    """A variable of a saved query that the request gives a value."""

    name: str
    kind: str
    default: str | None

    def term(self, value: str) -> Term:
        """The value as a term of this parameter's kind."""
        if self.kind.startswith("text"):
            return Literal(value, conventional_case(self.kind.partition("@")[2]))
        value = value.strip()
        if self.kind == "iri":
            iri = value.removeprefix("<").removesuffix(">")
            if is_iri(iri):
                return iri
        elif re.fullmatch(_TYPED[self.kind], value, re.ASCII):
            return Literal(value, datatype=XSD.iri + self.kind)
        raise QueryError(400, f"The parameter '{self.name}' must be a valid {self.kind}.")


@dataclass(frozen=True)
class SavedQuery:
    name: str
    title: str
    description: str
    text: str
    parameters: tuple[Parameter, ...] = ()

    def bind(self, given: Callable[[str], str]) -> dict[str, Term]:
        """The term for each parameter. `given` returns the request's value for a name, or ""."""
        bound = {}
        for parameter in self.parameters:
            value = given(parameter.name) or parameter.default
            if value is None:
                raise QueryError(400, f"This query needs the parameter '{parameter.name}'.")
            bound[parameter.name] = parameter.term(value)
        return bound


def query_files(folders: Iterable[Path]) -> dict[str, Path]:
    """The .rq files by name. A later folder's file replaces an earlier one's."""
    found = {}
    for folder in folders:
        for path in sorted(folder.glob("[!.]*.[rR][qQ]")):
            if path.is_file():
                found[path.stem] = path
    return found


def read_query(path: Path) -> SavedQuery:
    """The query in a file, with what its opening comments say."""
    text = read_small_text(path)
    title, description, parameters = "", [], []
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            break
        comment = line.strip().lstrip("#").strip()
        key, _, value = comment.partition(":")
        key, value = key.strip().lower(), value.strip()
        if key == "title":
            title = value
        elif key in ("param", "parameter"):
            parameters.append(_parameter(value, path, number))
        elif comment:
            description.append(comment)
    title = title or re.sub(r"[-_]+", " ", path.stem).capitalize()
    return SavedQuery(path.stem, title, " ".join(description), text, tuple(parameters))


def _parameter(declaration: str, path: Path, line: int) -> Parameter:
    match = _PARAMETER.fullmatch(declaration)
    if not match:
        raise InputError(path.name, "write a parameter as '# param: name type = default'.", line)
    name, kind, default = match.groups()
    kind = kind or "text"
    if name in _RESERVED:
        raise InputError(path.name, f"the endpoint itself uses '{name}'. Rename it.", line)
    kinds = ("iri", "text", *_TYPED)
    if kind not in kinds and not _TAGGED_TEXT.fullmatch(kind):
        raise InputError(path.name, f"there is no type '{kind}'. {suggestion(kind, kinds)}", line)
    return Parameter(name, kind, default)
