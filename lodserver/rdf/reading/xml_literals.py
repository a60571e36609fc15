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
    return name.rpartition(":")[0]


def with_declarations(scope: Mapping[str, str], attributes: Mapping[str, str]) -> Mapping[str, str]:
    """The namespaces, by prefix, that hold within an element."""
    declared = {key[6:]: value for key, value in attributes.items() if _is_declaration(key)}
    return {**scope, **declared} if declared else scope


def _is_declaration(name: str) -> bool:
    return name == "xmlns" or name.startswith("xmlns:")


class CanonicalXml:
    """Takes the events of a parser. `start` raises KeyError for a prefix that is not declared."""

    def __init__(self) -> None:
        self._pieces: list[str] = []
        self._written: list[dict[str, str]] = [{"": "", "xml": _XML_NAMESPACE}]

    def start(self, name: str, attributes: Mapping[str, str], scope: Mapping[str, str]) -> None:
        namespaces = {"": "", **scope, "xml": _XML_NAMESPACE}
        names = [key for key in attributes if not _is_declaration(key)]
        used = {prefix_of(name), *filter(None, map(prefix_of, names))}
        new = {p: namespaces[p] for p in sorted(used) if self._written[-1].get(p) != namespaces[p]}
        self._written.append(self._written[-1] | new)
        pairs = [(f"xmlns:{prefix}" if prefix else "xmlns", iri) for prefix, iri in new.items()]

        def order(key: str) -> tuple[str, str]:
            prefix, _, local = key.rpartition(":")
            return (namespaces[prefix] if prefix else "", local)

        pairs += [(key, attributes[key]) for key in sorted(names, key=order)]
        spelt = "".join(f' {key}="{value.translate(_IN_ATTRIBUTE)}"' for key, value in pairs)
        self._pieces.append(f"<{name}{spelt}>")

    def end(self, name: str) -> None:
        self._written.pop()
        self._pieces.append(f"</{name}>")

    def text(self, text: str) -> None:
        self._pieces.append(text.translate(_IN_TEXT))

    def aside(self, markup: str) -> None:
        """A comment or processing instruction."""
        self._pieces.append(markup)

    @property
    def is_at_top(self) -> bool:
        return len(self._written) == 1

    def result(self) -> str:
        return "".join(self._pieces)
