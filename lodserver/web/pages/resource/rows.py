"""The rows of a resource's page as HTML, and which values deserve one."""

from collections.abc import Iterable

from markupsafe import Markup

from lodserver.rdf.model.roles import Role
from lodserver.rdf.model.schema import is_plain_flag
from lodserver.rdf.namespaces import RDF
from lodserver.rdf.terms import Graph, Literal, Term, is_blank, text_of

_MANY = 12


def says_something(role: str, value: Term, graph: Graph) -> bool:
    """Whether a value deserves a place in a row.

    An empty text, list or node does not, and a plain flag of retirement is shown as a notice.
    """
    if role == Role.RETIRED:
        return not is_plain_flag(value)
    if isinstance(value, Literal):
        return bool(value.value.strip())
    if not is_blank(value):
        return value != RDF.nil
    for inner_values in graph.get(value, {}).values():
        if any(text_of(inner).strip() for inner in inner_values):
            return True
    return False


def is_preferred(item: str) -> bool:
    """Whether an item in the row of a language is the preferred label."""
    return item.startswith('<li class="preferred">')


def is_long(item: str) -> bool:
    """Whether an item in the row of a language needs a line of its own."""
    return item.startswith('<li class="long">')


def fact_row(heading: str, values: Iterable[str], wrap: bool = True) -> str:
    """A heading and the list of its values. Without `wrap` they are list items already."""
    items = list(values)
    if wrap:
        items = [f"<li>{value}</li>" for value in items]
    many = ' class="many"' if len(items) > _MANY else ""
    return f"<dt>{heading}</dt><dd><ul{many}>{''.join(items)}</ul></dd>\n"


def fact_list(class_: str, rows: list[str]) -> Markup:
    """The rows as a description list, or nothing if there are none."""
    if not rows:
        return Markup()
    return Markup(f'<dl class="{class_}">\n{"".join(rows)}</dl>')
