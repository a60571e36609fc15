"""Answering one query. This runs only inside a query process."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pyoxigraph as ox

from lodserver.rdf.terms import to_oxigraph
from lodserver.site.settings import SparqlSettings
from lodserver.sparql import guard, merging, results, syntax
from lodserver.sparql.forwarding import forward
from lodserver.sparql.job import Job, QueryError

_PARAMETER = "urn:x-lodserver:parameter:"


def evaluate(
    store: ox.Store, job: Job, limits: SparqlSettings, begin: Callable[[str], results.Output]
) -> None:
    """Runs the job and writes its result. `begin` is told the format, and returns where to."""
    prefixes = _mentioned_prefixes(job)
    services = limits.allowed_services
    try:
        if job.scope.remote:
            result = forward(job, job.scope.remote, prefixes, limits.max_result_mb * 10**6)
        else:
            guard.check_services(job.text, job.scope.base, prefixes, services)
            result = _run(store, job, prefixes, services)
        _write(result, job, begin)
    except SyntaxError as error:
        raise guard.syntax_error(error, job.text, prefixes) from None
    except (RuntimeError, ValueError) as error:
        raise QueryError(400, f"The query cannot be answered: {error}") from None
    except OSError as error:
        if services and "service" in job.text.lower():
            raise QueryError(502, f"The endpoint named by SERVICE failed: {error}") from None
        raise QueryError(
            500, "The store cannot be read. Its publisher should rebuild it."
        ) from error


def _mentioned_prefixes(job: Job) -> dict[str, str]:
    """The endpoint's prefixes that the query may use. Each costs time to parse, used or not."""
    text = job.text
    return {name: iri for name, iri in job.scope.prefixes.items() if name + ":" in text}


def _write(result: Any, job: Job, begin: Callable[[str], results.Output]) -> None:
    is_table = isinstance(result, (ox.QuerySolutions, ox.QueryBoolean))
    if is_table:
        format_, offered = job.table_format, "SPARQL results in JSON or XML, CSV, TSV or plain text"
    else:
        format_, offered = job.graph_format, "Turtle, RDF/XML, N-Triples or JSON-LD"
    if not format_:
        raise QueryError(406, f"The result of this query comes as {offered}. Ask for one.")
    output = begin(format_)
    if job.callback:
        output.write(f"/**/{job.callback}(".encode())
    if is_table:
        results.write_table(result, format_, output, job.stylesheet)
    else:
        results.write_graph(result, format_, output, job.scope.prefixes)
    if job.callback:
        output.write(b");")


def _run(store: ox.Store, job: Job, prefixes: dict[str, str], services: Sequence[str]) -> Any:
    """The engine's result, on the graphs that the job may see."""
    graphs = guard.graphs_of(job, prefixes)
    text, bound = _bind(job)
    # Handing over the named graphs takes as long as a small query, and only GRAPH reads them.
    named = graphs.named if "graph" in text.lower() else []
    default_graph: Any = [ox.NamedNode(name) for name in graphs.default]
    if graphs.may_overlap and len(graphs.default) > 1:
        guard.check_syntax(text, job.scope.base, prefixes)
        equivalent = None if job.parameters else merging.without_repeats(text)
        if equivalent:
            # The guard has seen only the query as it was sent.
            guard.check_services(equivalent, job.scope.base, prefixes, services)
            text = equivalent
        else:
            store, default_graph = merging.merged(store, graphs.default, named), ox.DefaultGraph()
    return store.query(
        text,
        base_iri=job.scope.base,
        prefixes=prefixes,
        default_graph=default_graph,
        named_graphs=[ox.NamedNode(name) for name in named],
        **bound,
    )


def _bind(job: Job) -> tuple[str, dict[str, Any]]:
    """The query's text, and the engine's arguments that give it its parameters.

    They are handed over as terms, so no value ever becomes part of the text.
    """
    if not job.parameters:
        return job.text, {}
    terms = {name: to_oxigraph(value) for name, value in job.parameters.items()}
    keyword = syntax.first_keyword(job.text)
    if not keyword or keyword.text != "SELECT":
        return job.text, {"substitutions": {ox.Variable(name): t for name, t in terms.items()}}
    # Substitution works only for selected variables, so functions fetch the values instead.
    binds = " ".join(f"BIND(<{_PARAMETER}{name}>() AS ?{name})" for name in terms)
    functions = {ox.NamedNode(_PARAMETER + name): partial(terms.get, name) for name in terms}
    text = syntax.within_pattern(job.text, f"{binds} LATERAL {{", "}")
    return text, {"custom_functions": functions}
