"""Each record's own IRI, although control numbers are often missing or repeated."""

from urllib.parse import quote

from pymarc import Record

from lodserver.convert.common.text import digest, key, tidy
from lodserver.convert.marc.kinds import control_value
from lodserver.convert.marc.namesakes import Mark, Marks, Namesakes

# What tells one edition from another.
_DESCRIPTION = ("100", "110", "111", "130", "245", "250", "260", "264", "300")
_LONGEST_SEGMENT = 60


class Documents:
    """Names every document provisionally, since a later record may claim the same number."""

    def __init__(self, base: str, namesakes: Namesakes | None = None) -> None:
        self._namesakes = namesakes or Namesakes()
        self._root = f"{base}item/"
        self._by_number: dict[str, set[str]] = {}  # Provisional IRIs, by their plain one.
        self._seen: set[str] = set()
        self.unnumbered = 0
        self.repeated = 0

    def name(self, record: Record, title: str) -> str:
        """The document's provisional IRI."""
        number = tidy(control_value(record, "001"))
        if number:
            segment = number_segment(number)
            suffix = digest(f"{number} {key(title)}")
            iri = self._namesakes.name(f"{self._root}{segment}-{suffix}", _marks(record))
            self._by_number.setdefault(self._root + segment, set()).add(iri)
        else:
            self.unnumbered += 1
            texts = [field.value() for field in record.get_fields(*_DESCRIPTION)]
            description = key(" ".join([title, *texts]))
            iri = f"{self._root}x-{digest(description, 16)}"
        if iri in self._seen:
            self.repeated += 1
        self._seen.add(iri)
        return iri

    def final_names(self) -> dict[str, str]:
        """The IRI without a suffix for each provisional one whose number no other document has."""
        final = {}
        for plain, iris in self._by_number.items():
            if len(iris) == 1:
                (provisional,) = iris
                final[provisional] = plain
        return final

    def contested(self) -> list[str]:
        """The numbers that several documents have."""
        numbers = self._by_number.items()
        return [plain.removeprefix(self._root) for plain, iris in numbers if len(iris) > 1]


def number_segment(number: str) -> str:
    """A control number as the last part of an IRI."""
    segment = number
    if not number.isalnum():
        segment = quote(number, safe="").replace("%", "_")
    if len(segment) > _LONGEST_SEGMENT or not segment.isascii() or not segment.strip("."):
        return digest(number, 16)
    return segment


def _marks(record: Record) -> Marks:
    """What shows that two records with one number and title come from different catalogues."""
    marks = {Mark("003", key(control_value(record, "003")))}
    for field in record.get_fields("100", "110"):
        family_name, _, _ = field.get("a", "").partition(",")
        marks.add(Mark("author", key(family_name)))
    if "003" not in record:
        for field in record.get_fields("040"):
            marks.add(Mark("040", key(field.get("a", ""))))
    return frozenset(mark for mark in marks if mark.value)
