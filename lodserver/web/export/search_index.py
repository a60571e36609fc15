"""The file in which a browser searches one language of a release. `static/find.js` reads it."""

from lodserver.rdf.languages import primary
from lodserver.rdf.model.roles import PART_KINDS
from lodserver.rdf.storage import to_json
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.terms import Rank
from lodserver.web.urls import Urls, segments

_RANKS = [rank for rank in Rank if rank not in (Rank.NOTE, Rank.HIDDEN)]


def search_index(urls: Urls, dataset: Dataset, language: str) -> bytes:
    """An entry for each resource that has terms in the language, or else in any.

    An entry is a list: the IRI after the namespace (or whole, after a space), its path if that is
    different, its kind, label and notation, its parents' labels, its other and its hidden terms.
    """
    release = dataset.stored[-1]
    index, naming, namespace = release.index, release.naming(language), release.paths.prefix
    cards = index.cards(list(index.states(None)))
    entries = []
    for iri, card in cards.items():
        if card.is_foreign or card.kind in PART_KINDS:
            continue
        label, notation = naming.label(card).value, naming.notation(card)
        others, hidden = (
            [
                term.value
                for term in index.terms(iri, ranks)
                if primary(term.language) in ("", primary(language))
                and term.value not in (label, notation)
            ]
            for ranks in (_RANKS, [Rank.HIDDEN])
        )
        if card.deprecated and not index.terms(iri, _RANKS):
            continue  # Its terms are filed under its successor.
        parents = [naming.label(cards[parent]).value for parent in card.parents if parent in cards]
        name = iri.removeprefix(namespace) if iri.startswith(namespace) else f" {iri}"
        path = segments(release.paths, iri)
        kind = "deprecated" if card.deprecated else card.kind
        context = " · ".join(sorted(parents)[:3])
        entries.append(
            [
                name,
                0 if path == f"/{name}" else path,
                kind,
                label,
                notation,
                context,
                others,
                hidden,
            ]
        )
    return to_json(
        {
            "namespace": namespace,
            "pages": [urls.release(dataset, LATEST), f"/about.{language}.html"],
            "entries": entries,
        }
    ).encode()
