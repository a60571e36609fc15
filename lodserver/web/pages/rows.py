"""The rows of a resource's page as HTML, and which values deserve one."""

from collections.abc import Iterable

from markupsafe import Markup

from lodserver.rdf.namespaces import RDF
from lodserver.rdf.roles import Role
from lodserver.rdf.schema import is_plain_flag
from lodserver.rdf.terms import Graph, Literal, Term, is_blank, text_of

_MANY = 12


def says_something(role: str, value: Term, graph: Graph) -> bool:
    """An empty text, list or node does not, and a plain flag of retirement is shown as a notice."""
    if role == Role.RETIRED:
        return not is_plain_flag(value)
    if isinstance(value, Literal):
        return bool(value.value.strip())
    if not is_blank(value):
        return value != RDF.nil
    inside = [v for values in graph.get(value, {}).values() for v in values]
    return any(text_of(inner).strip() for inner in inside)


def is_preferred(item: str) -> bool:
    return item.startswith('<li class="preferred">')


def is_long(item: str) -> bool:
    return item.startswith('<li class="long">')


def fact_row(heading: str, values: Iterable[str], wrap: bool = True) -> str:
    items = [f"<li>{value}</li>" for value in values] if wrap else list(values)
    many = ' class="many"' * (len(items) > _MANY)
    return f"<dt>{heading}</dt><dd><ul{many}>{''.join(items)}</ul></dd>\n"


def fact_list(class_: str, rows: list[str]) -> Markup:
    return Markup(f'<dl class="{class_}">\n{"".join(rows)}</dl>' if rows else "")
