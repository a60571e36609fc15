"""The sentences of the report that say what was guessed of a catalogue, and how to overrule it."""

from collections import Counter
from collections.abc import Mapping

from lodserver.convert.marc import parts
from lodserver.convert.marc.countries import Countries
from lodserver.convert.marc.documents import Documents
from lodserver.convert.marc.namesakes import Namesakes

_ROLES_SHOWN = 8
_NO_CONTRIBUTORS = {
    parts.TRADE: "Added entries taken as publishers, printers or sellers",
    parts.RELATED: "Added entries taken as authors of related works",
    parts.OTHER: "Added entries taken as having no part in the work",
}


def on_merging(documents: Documents, merged_places: int, deleted: int) -> list[str]:
    """Remarks on the records and places that were left out, merged or kept apart."""
    contested = documents.contested()
    example = min(contested, default="")
    counts = {
        "Records marked as deleted, and left out": deleted,
        "Records without 001, named by their description": documents.unnumbered,
        "Records merged with an earlier one for the same document": documents.repeated,
        f"Numbers in 001 that different documents share, such as {example}": len(contested),
        "Places merged with the one fuller place of that name": merged_places,
    }
    return [f"{text}: {count:,}." for text, count in counts.items() if count]


def on_countries(countries: Countries, base: str) -> list[str]:
    """Remarks on what the country codes told of the places of publication."""
    remarks = []
    if countries.placed:
        remarks.append(
            "Places of publication put in the country that 008 gives (--no-countries): "
            f"{countries.placed:,}."
        )
    if countries.disputed:
        example = min(countries.disputed).removeprefix(base)
        remarks.append(
            "Places of publication put in no country, as their records differ in 008: "
            f"{len(countries.disputed):,}, such as {example}."
        )
    return remarks


def on_acquaintances(count: int) -> list[str]:
    """A remark on the links of foaf:knows, if there are any."""
    if not count:
        return []
    return [f"Links from authors to people whom they are assumed to know (--no-knows): {count:,}."]


def on_namesakes(namesakes: Namesakes, base: str) -> list[str]:
    """A remark on the headings that were kept apart from others of their name, if any were."""
    names = [iri.removeprefix(base) for iri in namesakes.shared]
    headings = [name for name in names if not name.startswith("item/")]
    if not headings:
        return []
    return [
        "Names that stand for several things, kept apart by their authority records or places: "
        f"{len(headings):,}, such as {min(headings)}. To merge them, give --merge-namesakes."
    ]


def on_roles(roles: Mapping[str, Counter[str]]) -> list[str]:
    """Remarks on the part that each role in 700 and 710 was taken for."""
    remarks = []
    for part, text in _NO_CONTRIBUTORS.items():
        if roles[part]:
            remarks.append(f"{text}: {roles[part].total():,} ({_commonest(roles[part])}).")
    if roles[parts.CONTRIBUTOR]:
        remarks.append(f"Roles taken as contributors: {_commonest(roles[parts.CONTRIBUTOR])}.")
    if remarks:
        remarks.append('To take a role otherwise, give --role, as in --role "binder=contributor".')
    return remarks


def _commonest(roles: Counter[str]) -> str:
    """The first few roles with their counts, as in "printer 12, binder 3, 2 more"."""
    ranked = sorted(roles, key=lambda role: (-roles[role], role))
    listed = [f"{role} {roles[role]:,}" for role in ranked[:_ROLES_SHOWN]]
    if len(ranked) > _ROLES_SHOWN:
        listed.append(f"{len(ranked) - _ROLES_SHOWN:,} more")
    return ", ".join(listed)
