"""What the validating process is given, and what it sends back."""

from dataclasses import dataclass, field
from typing import NamedTuple

from lodserver.rdf.terms import Properties, Term

Solution = dict[str, Term]  # One row that a query gave, by the names of its variables.


class Job(NamedTuple):
    """The start of the job file. Each resource of the data follows, and then None."""

    shapes: dict[str, Properties]
    prefixes: dict[str, str]  # For queries that do not declare theirs.
    timeout: float


@dataclass
class Result:
    """One place where the data breaks a constraint."""

    focus: Term
    value: Term | None
    path: str  # The property, if it is a single one.
    shape: str
    component: str  # The kind of constraint, such as sh:MinCountConstraintComponent.
    constraint: str  # The value of sh:sparql, for a constraint of that kind.
    severity: str
    details: list["Result"] = field(default_factory=list)  # Why it fails an sh:node.
    # For a focus without an IRI: a resource that has one, and the properties that lead from it.
    owner: str = ""
    way_from_owner: list[str] = field(default_factory=list)


class Report(NamedTuple):
    """The last word of a validation that came to its end."""

    results: list[Result]
    solutions: dict[tuple[str, Term], list[Solution]]  # By the query's node, and the focus.


class Failure(NamedTuple):
    """The last word of a validation that the shapes made impossible."""

    cause: str
    node: str = ""  # Of the query at fault, if one is.


class QueryBegun(NamedTuple):
    """News on the way, so that a query that takes too long can be named."""

    node: str
