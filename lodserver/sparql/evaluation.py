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
    """`begin` is told the format that the result takes, and returns where to write it."""
    # Every declared prefix costs time to parse, whether or not it is used.
    prefixes = {name: iri for name, iri in job.scope.prefixes.items() if f"{name}:" in job.text}
    services = limits.allowed_services
    try:
        if job.scope.remote:
            result = forward(job, job.scope.remote, prefixes, limits.max_result_mb * 10**6)
        else:
            guard.check_services(job.text, job.scope.base, prefixes, services)
            result = _run(store, job, prefixes, services)
        is_graph = not isinstance(result, ox.QuerySolutions | ox.QueryBoolean)
        format_ = job.graph_format if is_graph else job.table_format
        if not format_:
            offered = (
                "Turtle, RDF/XML, N-Triples or JSON-LD"
                if is_graph
                else ("SPARQL results in JSON or XML, CSV, TSV or plain text")
            )
            raise QueryError(406, f"The result of this query comes as {offered}. Ask for one.")
        output = begin(format_)
        if job.callback:
            output.write(f"/**/{job.callback}(".encode())
        if is_graph:
            results.write_graph(result, format_, output, job.scope.prefixes)
        else:
            results.write_table(result, format_, output, job.stylesheet)
        if job.callback:
            output.write(b");")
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


def _run(store: ox.Store, job: Job, prefixes: dict[str, str], services: Sequence[str]) -> Any:
    default, named = job.scope.default_graphs, job.scope.named_graphs
    overlap = job.scope.may_overlap
    if asked := job.dataset or guard.from_clauses(job, prefixes):
        default, named = ([g for g in dict.fromkeys(graphs) if g in named] for graphs in asked)
        overlap = True
    default_graph: Any = [ox.NamedNode(name) for name in default]
    text, bound = _bind(job)
    if overlap and len(default) > 1:
        guard.check_syntax(text, job.scope.base, prefixes)
        if not job.parameters and (equivalent := merging.without_repeats(text)):
            # The guard has seen only the query as it was sent.
            guard.check_services(equivalent, job.scope.base, prefixes, services)
            text = equivalent
        else:
            copied = named if "graph" in text.lower() else []
            store, default_graph = merging.merged(store, default, copied), ox.DefaultGraph()
    return store.query(
        text,
        base_iri=job.scope.base,
        prefixes=prefixes,
        default_graph=default_graph,
        named_graphs=[ox.NamedNode(name) for name in named],
        **bound,
    )


def _bind(job: Job) -> tuple[str, dict[str, Any]]:
    """Hands parameters to the engine as terms: no value ever becomes part of the text."""
    if not job.parameters:
        return job.text, {}
    terms = {name: to_oxigraph(value) for name, value in job.parameters.items()}
    keyword = syntax.first_keyword(job.text)
    if not keyword or keyword.text != "SELECT":
        return job.text, {"substitutions": {ox.Variable(name): t for name, t in terms.items()}}
    # Substitution works only for selected variables, so functions fetch the values instead.
    binds = " ".join(f"BIND(<{_PARAMETER}{name}>() AS ?{name})" for name in terms)
    functions = {ox.NamedNode(_PARAMETER + name): partial(terms.get, name) for name in terms}
    return syntax.within_pattern(job.text, f"{binds} LATERAL {{", "}"), {
        "custom_functions": functions
    }
