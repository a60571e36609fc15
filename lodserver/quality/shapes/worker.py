"""The process in which pySHACL runs. It can open no network connection."""

import math
import os
import pickle
import signal
import sys
import threading
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from multiprocessing.connection import Connection
from typing import IO, Any

import pyshacl
import rdflib
from pyshacl.errors import ReportableRuntimeError
from rdflib.namespace import SH
from rdflib.plugins.sparql import algebra, parser
from rdflib.plugins.sparql.parserutils import CompValue
from rdflib.plugins.sparql.sparql import Query
from rdflib.query import Result as QueryResult
from rdflib.term import Node

from lodserver.processes import exit_with_parent
from lodserver.quality.shapes.results import Failure, Job, QueryBegun, Report, Result, Solution
from lodserver.rdf.languages import conventional_case
from lodserver.rdf.namespaces import SHACL, XSD
from lodserver.rdf.terms import Literal, Properties, Term, is_blank, is_iri, text_of, triples_of

_QUERY_PROPERTIES = SHACL.terms("select ask construct")
# A comment at the end of each query, by which we know its node when pySHACL asks it.
_NODE_MARK = "\n#node "
_OUTWARD_CLAUSES = {"ServiceGraphPattern": "SERVICE", "DatasetClause": "FROM"}
_FORBIDDEN_EVENTS = ("socket.", "urllib.", "subprocess.", "os.system", "os.exec", "os.posix_spawn")
_LONGEST_CAUSE = 300
_GRACE_SECONDS = 5


class _QueryError(Exception):
    """A query of the shapes cannot run."""

    def __init__(self, cause: str, node: str) -> None:
        super().__init__(cause)
        self.node = node


class _Data(rdflib.Dataset):
    """The graph to validate. It vets and parses each query once, and keeps what they find.

    pySHACL asks a query anew for every focus node, and parsing takes far longer than answering.
    """

    def __init__(self, prefixes: dict[str, str], connection: Connection) -> None:
        super().__init__(default_union=True)
        self.solutions: dict[tuple[str, Term], list[Solution]] = defaultdict(list)
        self._known_prefixes = prefixes
        self._connection = connection
        self._parsed: dict[str, Query] = {}
        self._last_node = ""

    def query(self, query_object: Any, *arguments: Any, **options: Any) -> QueryResult:
        """The answer to one of the shapes' queries, which is given as text."""
        node = query_object.rpartition(_NODE_MARK)[2].strip()
        if node != self._last_node:
            self._last_node = node
            self._connection.send(QueryBegun(node))
        try:
            if query_object not in self._parsed:
                self._parsed[query_object] = _parse(query_object, self._known_prefixes)
            answer = super().query(self._parsed[query_object], *arguments, **options)
            if answer.type == "SELECT":
                self._keep(node, answer)
        except MemoryError:
            raise
        except Exception as error:  # rdflib raises Exception itself, as for an unknown prefix.
            raise _QueryError(str(error), node) from None
        return answer

    def _keep(self, node: str, answer: QueryResult) -> None:
        for row in answer.bindings:
            solution = {str(variable): _plain(value) for variable, value in row.items()}
            if "this" in solution:
                self.solutions[node, solution["this"]].append(solution)


def _parse(text: str, prefixes: dict[str, str]) -> Query:
    tree = parser.parseQuery(text)
    for clause in _clauses(list(tree)):
        if clause in _OUTWARD_CLAUSES:
            keyword = _OUTWARD_CLAUSES[clause]
            raise ValueError(f"a shape sees only the vocabulary, and may not use {keyword}")
    declarations, body = tree
    namespaces = dict(prefixes)
    for declaration in declarations:
        if declaration.name == "PrefixDecl":
            namespaces[declaration.prefix or ""] = declaration.iri
    tree[1] = algebra.traverse(body, visitPost=partial(_written_out, namespaces))
    return algebra.translateQuery(tree)


def _written_out(namespaces: dict[str, str], part: object) -> rdflib.URIRef | None:
    """The IRI for a part of a query that is a prefixed name. None leaves the part as it is.

    Of two prefixes for one namespace, such as dct and dcterms, rdflib would know only the last.
    """
    if not isinstance(part, CompValue) or part.name != "pname":
        return None
    namespace = str(namespaces.get(part.prefix or "", ""))
    if not is_iri(namespace):
        return None
    return rdflib.URIRef(namespace + (part.localname or ""))


def _clauses(tree: object) -> Iterator[str]:
    """The name of each part of a parsed query."""
    if isinstance(tree, CompValue):
        yield tree.name
        for part in tree.values():
            yield from _clauses(part)
    elif isinstance(tree, list):
        for part in tree:
            yield from _clauses(part)


def _rdflib_term(term: Term) -> Node:
    if isinstance(term, Literal):
        language, datatype = term.language or None, term.datatype or None
        return rdflib.Literal(term.value, language, datatype, normalize=False)
    if is_blank(term):
        return rdflib.BNode(term.removeprefix("_:"))
    return rdflib.URIRef(term)


def _plain(term: Node) -> Term:
    if isinstance(term, rdflib.Literal):
        datatype = str(term.datatype or "")
        if datatype == XSD.string:
            datatype = ""
        return Literal(str(term), conventional_case(term.language or ""), datatype)
    if isinstance(term, rdflib.BNode):
        return f"_:{term}"
    return str(term)


def _shapes_graph(job: Job) -> rdflib.Graph:
    """The shapes without their messages.

    pySHACL drops the language of a message that it fills in, and fails on a value with a backslash.
    """
    graph = rdflib.Graph()
    for subject, predicate, value in triples_of(job.shapes.items()):
        if predicate in _QUERY_PROPERTIES and isinstance(value, Literal):
            value = Literal(value.value + _NODE_MARK + subject)
        if predicate != SHACL.message:
            graph.add((_rdflib_term(subject), rdflib.URIRef(predicate), _rdflib_term(value)))
    return graph


def _resources(job_file: IO[bytes]) -> Iterator[tuple[str, Properties]]:
    while True:
        resource = pickle.load(job_file)
        if resource is None:
            return
        yield resource


def _validate(job: Job, job_file: IO[bytes], connection: Connection) -> Report:
    data = _Data(job.prefixes, connection)
    for subject, predicate, value in triples_of(_resources(job_file)):
        data.default_graph.add(
            (_rdflib_term(subject), rdflib.URIRef(predicate), _rdflib_term(value))
        )
    _, report, _ = pyshacl.validate(
        data,
        shacl_graph=_shapes_graph(job),
        advanced=True,
        inplace=True,
        js=False,
        do_owl_imports=False,
    )
    if isinstance(report, Exception):  # pySHACL returns some of its errors.
        raise report
    results = [_result(node, report, data) for node in report.objects(None, SH.result)]
    return Report(results, dict(data.solutions))


def _result(node: Node, report: rdflib.Graph, data: _Data) -> Result:
    values = {predicate: _plain(value) for predicate, value in report.predicate_objects(node)}
    path = values.get(SH.resultPath, "")
    if is_blank(path):
        path = ""
    result = Result(
        focus=values[SH.focusNode],
        value=values.get(SH.value),
        path=text_of(path),
        shape=text_of(values[SH.sourceShape]),
        component=text_of(values[SH.sourceConstraintComponent]),
        constraint=text_of(values.get(SH.sourceConstraint, "")),
        severity=text_of(values[SH.resultSeverity]),
        details=[_result(detail, report, data) for detail in report.objects(node, SH.detail)],
    )
    if is_blank(result.focus):
        _add_owner(result, data)
    return result


def _add_owner(result: Result, data: _Data) -> None:
    """Finds the resource that a blank focus belongs to, since people cannot look the focus up."""
    node = _rdflib_term(result.focus)
    way: list[str] = []
    seen = set()
    while isinstance(node, rdflib.BNode):
        links = list(data.subject_predicates(node))
        if not links or node in seen:
            return
        seen.add(node)
        node, predicate = min(links, key=str)
        way.insert(0, str(predicate))
    result.owner = str(node)
    result.way_from_owner = way


def _cause(error: Exception) -> str:
    """What a library says of an error, as part of one sentence."""
    text = str(error)
    if isinstance(error, ReportableRuntimeError):
        text = error.message
    elif not isinstance(error, _QueryError):
        text = f"a shape is ill-formed ({type(error).__name__}: {error})"
    return " ".join(text.split())[:_LONGEST_CAUSE].rstrip(".")


def _forbid_network(event: str, arguments: tuple[Any, ...]) -> None:
    """An audit hook: the last defence, should a library find a way out that we do not know."""
    if event.startswith(_FORBIDDEN_EVENTS):
        raise PermissionError("shapes may not use the network")


def main() -> None:
    """Validates the job in the first open file, and reports through the second."""
    sys.addaudithook(_forbid_network)
    threading.Thread(target=exit_with_parent, args=[1], daemon=True).start()
    connection = Connection(int(sys.argv[2]), readable=False)
    with os.fdopen(int(sys.argv[1]), "rb") as job_file:
        job: Job = pickle.load(job_file)
        # The parent kills us in time. This is for when it is gone while a regular expression
        # keeps the other thread from running.
        signal.alarm(math.ceil(job.timeout) + _GRACE_SECONDS)
        try:
            connection.send(_validate(job, job_file, connection))
        except MemoryError:
            os._exit(1)
        except _QueryError as error:
            connection.send(Failure(_cause(error), error.node))
        except Exception as error:  # Ill-formed shapes make pySHACL raise errors of any class.
            connection.send(Failure(_cause(error)))
