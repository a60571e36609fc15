"""What a thesaurus's IRIs start with, where its file says so."""

from collections import Counter

from lodserver.convert.table.apply.iris import stated_iri
from lodserver.convert.table.entries import Entry
from lodserver.convert.table.problems import Problems
from lodserver.errors import InputError
from lodserver.rdf.namespaces import split_iri
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import is_iri


class MissingBaseError(InputError):
    """Terms need IRIs, and neither their file nor an option says what these start with."""

    def __init__(self, file: str) -> None:
        super().__init__(
            file,
            "this is a table or tagged text, so its terms need IRIs. Say what they start "
            "with by --namespace, such as https://example.org/terms/.",
        )


def base_in(entries: list[Entry], scheme: str, problems: Problems) -> str:
    """The namespace that most of the entries' IRIs have, or else that of the scheme's IRI."""
    concepts = [e for e in entries if e.kind == "concept" and not e.all("use")]
    without = [entry for entry in concepts if not stated_iri(entry)]
    namespaces = Counter(_namespace(stated_iri(entry) or "") for entry in concepts)
    del namespaces[""]
    base = ""
    if namespaces and len(without) * 2 < len(concepts):
        base = _commonest(namespaces)
    elif is_iri(scheme):
        document, hash_, _ = scheme.partition("#")
        base = ReadOptions(document + hash_).base or ""
    if not base:
        problems.report()
        raise MissingBaseError("".join(entry.file for entry in (without or entries)[:1]))
    readings = []
    if without:
        readings.append("the start of the IRIs that the file does not give")
    if not scheme:
        readings.append("the scheme's IRI")
    if readings:
        reading = f"took {base} as {', and as '.join(readings)}."
        problems.guess(entries[0].file, 0, reading, "--base IRI")
    return base


def _namespace(iri: str) -> str:
    namespace = split_iri(iri.rstrip("/"))[0]
    if not is_iri(iri) or namespace.endswith("//"):
        return ""
    return namespace


def _commonest(namespaces: Counter[str]) -> str:
    """The longest namespace that most IRIs are in or below."""
    below: Counter[str] = Counter()
    for namespace, count in sorted(namespaces.items()):
        while namespace:
            below[namespace] += count
            shorter = _namespace(namespace.rstrip("#:"))
            if len(shorter) >= len(namespace):
                break
            namespace = shorter
    enough = min(namespaces.total() * 0.9, max(below.values()))
    return max((name for name, count in below.items() if count >= enough), key=len)
