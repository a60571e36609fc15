"""The content of an element with rdf:parseType="Literal", as exclusive canonical XML.

That form declares a namespace only where it is first used, so a literal is the same whatever else
its file declares.
"""

from collections.abc import Mapping

_XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#xD;"})
_IN_ATTRIBUTE = str.maketrans(
    {"&": "&amp;", "<": "&lt;", '"': "&quot;", "\t": "&#x9;", "\n": "&#xA;", "\r": "&#xD;"}
)


def prefix_of(name: str) -> str:
    """The prefix of an XML name, or "" if it has none."""
    return name.rpartition(":")[0]


def declaration_of(prefix: str) -> str:
    """The name of the attribute that declares a prefix, or the default namespace for ""."""
    return f"xmlns:{prefix}" if prefix else "xmlns"


def with_declarations(scope: Mapping[str, str], attributes: Mapping[str, str]) -> Mapping[str, str]:
    """The namespaces, by prefix, that hold within an element."""
    declared = {}
    for name, value in attributes.items():
        if _is_declaration(name):
            _, _, prefix = name.partition(":")
            declared[prefix] = value
    if not declared:
        return scope
    return {**scope, **declared}


def _is_declaration(name: str) -> bool:
    return name == "xmlns" or name.startswith("xmlns:")


class CanonicalXml:
    """Builds the text of one XML literal from the events of a parser."""

    def __init__(self) -> None:
        self._pieces: list[str] = []
        # The namespaces that the literal has declared: at its top, and in each open element.
        self._written: list[dict[str, str]] = [{"": "", "xml": _XML_NAMESPACE}]

    def start(self, name: str, attributes: Mapping[str, str], scope: Mapping[str, str]) -> None:
        """Adds a start tag. Raises KeyError for a prefix that `scope` does not have."""
        namespaces = {"": "", **scope, "xml": _XML_NAMESPACE}
        keys = [key for key in attributes if not _is_declaration(key)]
        prefixes = {prefix_of(key) for key in keys}
        prefixes.discard("")  # An attribute without a prefix is not in the default namespace.
        prefixes.add(prefix_of(name))

        pairs = []
        written = dict(self._written[-1])
        for prefix in sorted(prefixes):
            if written.get(prefix) != namespaces[prefix]:
                written[prefix] = namespaces[prefix]
                pairs.append((declaration_of(prefix), namespaces[prefix]))
        self._written.append(written)

        def namespace_and_local_name(key: str) -> tuple[str, str]:
            prefix, _, local = key.rpartition(":")
            namespace = namespaces[prefix] if prefix else ""
            return namespace, local

        pairs += [(key, attributes[key]) for key in sorted(keys, key=namespace_and_local_name)]
        spelt = "".join(f' {key}="{value.translate(_IN_ATTRIBUTE)}"' for key, value in pairs)
        self._pieces.append(f"<{name}{spelt}>")

    def end(self, name: str) -> None:
        """Adds an end tag."""
        self._written.pop()
        self._pieces.append(f"</{name}>")

    def text(self, text: str) -> None:
        """Adds text, with the escapes of the canonical form."""
        self._pieces.append(text.translate(_IN_TEXT))

    def aside(self, markup: str) -> None:
        """Adds a comment or processing instruction."""
        self._pieces.append(markup)

    @property
    def is_at_top(self) -> bool:
        """Whether no element within the literal is open."""
        return len(self._written) == 1

    def result(self) -> str:
        """The text of the literal so far."""
        return "".join(self._pieces)
