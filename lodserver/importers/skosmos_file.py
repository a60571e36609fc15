"""Reading the values in a Skosmos configuration, and noting which settings are left out."""

from collections.abc import Callable, Iterable
from pathlib import Path

from lodserver.errors import SiteError
from lodserver.importers.configuration import Block, read_with_lines
from lodserver.rdf.namespaces import DC, DCT, RDF, RDFS, SKOS, VOID, Namespace, split_iri
from lodserver.rdf.terms import Literal, Properties, Term, list_cells, nodes, text_of

SKOSMOS = Namespace("http://purl.org/net/skosmos#")

# How the name of a setting starts in messages, by its namespace.
_PREFIXES = {SKOSMOS.iri: "", DCT.iri: "dc:", VOID.iri: "void:", SKOS.iri: "skos:"}
_NOT_NEEDED = "lodserver needs no such setting."
_NO_PLUG_INS = (
    "There are no plug-ins. See catalogue_url, image_properties and the folder templates/."
)
_NO_OTHER_HOSTS = "No other host is asked. A target's label is shown if this site publishes it."
_NO_MAIL_FORM = "There is no mail form. Pages link to the setting 'contact'."
_REASONS = {
    "sparqlDialect": _NOT_NEEDED,
    "sparqlCollationEnabled": _NOT_NEEDED,
    "templateCache": _NOT_NEEDED,
    "uiDevMode": _NOT_NEEDED,
    "uiLanguageDropdown": _NOT_NEEDED,
    "httpTimeout": _NOT_NEEDED,
    "globalPlugins": _NO_PLUG_INS,
    "vocabularyPlugins": _NO_PLUG_INS,
    "usePlugin": _NO_PLUG_INS,
    "useParamPlugin": _NO_PLUG_INS,
    "loadExternalResources": _NO_OTHER_HOSTS,
    "externalProperty": _NO_OTHER_HOSTS,
    "feedbackSender": _NO_MAIL_FORM,
    "feedbackEnvelopeSender": _NO_MAIL_FORM,
    "feedbackHoneypotEnabled": _NO_MAIL_FORM,
    "customCss": "Its rules fit Skosmos's pages only. Write new ones, and set 'stylesheet'.",
    "useModifiedDate": "Every answer has an ETag instead.",
    "void:dataDump": "Downloads are made on publishing, except from an external store.",
}


class SkosmosFile:
    """The graph of a config.ttl, and the list of its settings that are not carried over."""

    def __init__(self, path: Path) -> None:
        self.graph, self.prefixes, self._lines = read_with_lines(path)
        self.left_out: list[tuple[str, str]] = []  # Each setting, and why.

    def instances(self, type_: str) -> list[str]:
        """The nodes of this type, in the order of the file."""
        return [node for node, said in self.graph.items() if type_ in nodes(said, RDF.type)]

    def block(self, node: str) -> Block:
        """The settings of a node. The two namespaces of Dublin Core count as one."""
        properties: Properties = {}
        lines = {}
        for stated, values in self.graph.get(node, {}).items():
            predicate = stated.replace(DC.iri, DCT.iri)
            properties.setdefault(predicate, []).extend(values)
            lines[predicate] = self._lines[node][stated]
        return Block(properties, SKOSMOS, lines)

    def without_faults(self, block: Block, check: Callable[[Block], object], where: str) -> Block:
        """The block less each setting for which `check` raises a `SiteError`. Those are noted."""
        sound: Properties = {}
        for predicate, values in block.rest.items():
            known = list(self.left_out)
            try:
                check(Block(sound | {predicate: values}, SKOSMOS))
                sound[predicate] = values
                reason = ""
            except SiteError as error:
                reason = str(error)
            self.left_out[:] = known  # What a mere trial notes is noted again in earnest.
            if reason:
                self.note(where + _name_of(predicate), reason, block.lines[predicate])
        return Block(sound, SKOSMOS, block.lines)

    def listed(self, block: Block, predicate: str) -> list[str]:
        """The values of a setting, whether they are given as an RDF list or one by one."""
        found = []
        for value in block.take(predicate):
            cells = list_cells(value, self.graph)
            if cells is None:
                found.append(text_of(value))
            else:
                found += [text_of(member) for _, member in cells]
        return found

    def labels(self, node: str, untagged: str) -> dict[str, str]:
        """The labels of a node, as `by_language` gives them."""
        said = self.graph.get(node, {})
        return by_language(said.get(SKOS.prefLabel) or said.get(RDFS.label, []), untagged)

    def note(self, setting: str, reason: str, line: int | None = None) -> None:
        """Notes a setting as left out."""
        if line:
            reason += f" (line {line})"
        if (setting, reason) not in self.left_out:
            self.left_out.append((setting, reason))

    def leave_out_rest(self, block: Block, where: str = "") -> None:
        """Notes each setting that nothing has taken from the block. `where` starts its name."""
        for predicate in block.rest:
            name = _name_of(predicate)
            reason = _REASONS.get(name, "lodserver has no such setting.")
            self.note(where + name, reason, block.lines.get(predicate))


def _name_of(predicate: str) -> str:
    """What messages call a setting."""
    namespace, local_name = split_iri(predicate)
    return _PREFIXES.get(namespace, namespace) + local_name


def is_public(iri: str) -> bool:
    """Whether the IRI means something outside the configuration file."""
    return not iri.startswith(("file:", "_:", SKOSMOS.iri))


def by_language(values: Iterable[Term], untagged: str) -> dict[str, str]:
    """The texts by their language. One that names none counts as being in `untagged`."""
    texts = [value for value in values if isinstance(value, Literal) and value.value.strip()]
    texts.sort(key=lambda text: bool(text.language))  # So that a text with a tag wins.
    return {text.language or untagged: text.value for text in texts}
