"""Each record's own IRI, although control numbers are often missing or repeated."""

from urllib.parse import quote

from pymarc import Record

from lodserver.convert.marc.cleaning import digest, key, tidy

# What tells one edition from another.
_DESCRIPTION = ("100", "110", "111", "130", "245", "250", "260", "264", "300")


class Documents:
    """Names every document provisionally, since a later record may claim the same number."""

    def __init__(self, base: str) -> None:
        self._root = f"{base}item/"
        self._by_number: dict[str, set[str]] = {}
        self._seen: set[str] = set()
        self.unnumbered = 0
        self.repeated = 0

    def name(self, record: Record, title: str) -> str:
        field = record.get("001")
        if number := tidy(field.data or "") if field else "":
            segment = quote(number, safe="").replace("%", "_") if not number.isalnum() else number
            if len(segment) > 60 or not segment.isascii() or not segment.strip("."):
                segment = digest(number, 16)
            iri = f"{self._root}{segment}-{digest(f'{number} {key(title)}')}"
            self._by_number.setdefault(self._root + segment, set()).add(iri)
        else:
            self.unnumbered += 1
            texts = [field.value() for field in record.get_fields(*_DESCRIPTION)]
            iri = f"{self._root}x-{digest(key(' '.join([title, *texts])), 16)}"
        self.repeated += iri in self._seen
        self._seen.add(iri)
        return iri

    def final_names(self) -> dict[str, str]:
        """A number that stands for one title needs no digest."""
        return {min(iris): plain for plain, iris in self._by_number.items() if len(iris) == 1}

    def contested(self) -> list[str]:
        numbers = self._by_number.items()
        return [plain.removeprefix(self._root) for plain, iris in numbers if len(iris) > 1]
