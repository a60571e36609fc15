"""Parts of a release for other systems: a branch, and MARC authority records."""

import io
from urllib.parse import quote

from flask import Blueprint, Response

from lodserver.convert.table.writing import table_of
from lodserver.rdf.formats import FORMATS
from lodserver.rdf.model.resources import Model
from lodserver.rdf.writing.files import write_rows
from lodserver.vocab.authority_records import MARCXML, AuthorityRecords
from lodserver.vocab.branches import branch_graph
from lodserver.vocab.cards import Card
from lodserver.vocab.release import Release
from lodserver.web.http.negotiation import RDF_OFFERS
from lodserver.web.http.responses import NEGOTIATED, negotiate
from lodserver.web.http.streaming import of_any_size
from lodserver.web.views.documents import unknown_resource
from lodserver.web.views.resources import see_namesake
from lodserver.web.visit import Visit, current_visit

blueprint = Blueprint("extracts", __name__, subdomain="dataset")


def _concept(visit: Visit, release: Release) -> Card:
    iri = visit.args.get("uri", "")
    card = release.card(release.own(iri))
    if not card or card.kind != "concept":
        raise unknown_resource(visit, visit.dataset, iri)
    return card


def _saved_as(name: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{name}"', "Vary": NEGOTIATED}


@blueprint.get("/version/<version>/branch")
def branch(version: str) -> Response:
    """The concept that `uri` names, with all below it, as RDF or CSV."""
    visit = current_visit()
    namesake = None if "uri" in visit.args else see_namesake(visit, version, "branch")
    if namesake:
        return namesake
    release = visit.release(version)
    top = _concept(visit, release)
    extension = negotiate(visit, {**RDF_OFFERS, "csv": ("text/csv",)})
    visit.take_turn()
    graph = branch_graph(release, top, f"{release.graph_name}/branch?uri={quote(top.iri, '')}")
    headers = _saved_as(f"{visit.dataset.id}-branch.{extension}")
    if extension == "csv":
        text = io.StringIO()
        write_rows(text, table_of(Model.of(graph), release.paths.prefix))
        return of_any_size(visit, ["\ufeff", text.getvalue()], "text/csv", headers)
    format_ = FORMATS[extension]
    texts = format_.write(graph.items(), release.prefixes)
    return of_any_size(visit, texts, format_.media_type, headers)


@blueprint.get("/version/<version>/marc.xml")
def marc(version: str) -> Response:
    """The record of the concept that `uri` names, or else those of all concepts."""
    visit = current_visit()
    if "uri" in visit.args:
        release = visit.release(version)
        iris = [_concept(visit, release).iri]
    else:
        release = stored = visit.stored(version)
        visit.take_turn()
        iris = sorted(stored.index.states("concept"))
    language = visit.language(release)
    records = AuthorityRecords(visit.catalog, visit.dataset, release, language)
    headers = _saved_as(f"{visit.dataset.id}-{language}.xml")
    return of_any_size(visit, records.xml(iris), MARCXML, headers)
