"""Finding the publishers' names in an imprint such as "Printed for J. Bell, in the Strand"."""

import re

from lodserver.convert.marc.cleaning import heading, key

MAX_LENGTH = 1000

_VERB = r"(?:(?:re-? ?)?(?:printed|published|sold|stereotyped)|for sale)"
_OPENING = re.compile(
    rf"(\b{_VERB}\b(?:[ ,:]+(?:and|&|also|{_VERB}|by|for)\b){{0,6}}?[ ,:]+(?:by|for)\b"
    r"(?: and for\b)?|\bfor\b|\bby\b|;)",
    re.IGNORECASE,
)
_HAS_VERB = re.compile(rf"\b{_VERB}\b", re.IGNORECASE)
_STREET = re.compile(
    r"(?:street|[- ](?:st\.?\Z|lane|row|hill|court|place|road|bar|garden|square|mall)|yard|strand"
    r"|alley|gate|broadway|exchange|cheapside|holborne?|piccadilly|poultry|buildings)(?!\w)",
    re.IGNORECASE,
)
_ADDRESS = re.compile(
    r"[ (]+(?:(?:at|in|near|opposite|over against|against|next|under|facing|behind|within|without"
    r"|on|to his|to the|from the|(?:the )?corner|nos?"
    r"|(?<!of )(?:book-?seller|printer|stationer)s?)\b(?!')"
    r"|\d)",
    re.IGNORECASE,
)
_AFTER_COMMA = re.compile(r", *(?:(?:at|in|near|corner|[Nn]o)\b|\d+,? [A-Z]\w+)")
_INITIAL = re.compile(r"(?:[A-Z]|Wm|Geo|Tho|Thos|Jos|Benj|Mrs?)\. ?\w")
_ADDITION = re.compile(r"(?:(?:and|&) (?:co|company|sons?)|jun|junior|jr|sen|senior)\.?", re.I)
_NAMED = re.compile(r"(?:(?:the|de|van|von) )?[^\Wa-z]")
_AFTER_ADDITION = re.compile(r"(?<=, [JjSs][ue]n\.) (?=[A-Z]|and )")
_AND = re.compile(r"\A(?:and|&) ")
_LAST_TWO = re.compile(r"(?<=[a-z]{2}) (?:and|&) (?=[A-Z]\.)")
_NOBODY = re.compile(
    r"s ?n|n p|publisher not identified|(?:all |most |other |the |principal )*"
    r"(?:(?:book ?sellers?|authors?|authoress|editor|translator|proprietors?|publishers?)"
    r"(?: of .*)?|principal|all)|him|them|and|sale|subscription|"
)


def publishers(statement: str) -> list[str]:
    """Printers and sellers count only where the imprint names nobody for whom they worked."""
    statement = heading(statement.replace("[sic]", ""))
    if len(statement) > MAX_LENGTH:
        return [statement]
    if not _HAS_VERB.search(statement):
        # A modern name may well have a comma, a "for" or a number in it.
        names = (heading(_AFTER_COMMA.split(part)[0]) for part in statement.split(";"))
        return _somebody([n for name in names for n in _unless_modern(name)])
    first, *rest = _OPENING.split(statement)
    ranks: list[list[str]] = [[], [], []]
    rank, continued = 0, False
    # Words before the first opening are a place, unless a semicolon shows them to be a name.
    clauses = [("", first)] if rest[:1] == [";"] and not _HAS_VERB.search(first) else []
    for opening, clause in clauses + list(zip(rest[::2], rest[1::2], strict=True)):
        if opening not in ("", ";") and not (opening == "by" and continued):
            words = opening.lower().replace("for sale", "sold")
            rank = 0 if "for" in words or "published" in words else 1 if "sold" in words else 2
        # Among the printer's words, only a capital marks a name.
        ranks[rank] += [name for name in _somebody(_names(clause)) if _NAMED.match(name)]
        continued = clause.rstrip().endswith(" and")
    return next((names for names in ranks if names), [])


def _unless_modern(name: str) -> list[str]:
    old = _INITIAL.match(_AND.sub("", name)) or _STREET.search(name.partition(",")[2])
    return _names(name) if old else [name]


def _somebody(names: list[str]) -> list[str]:
    return [n for n in names if not _NOBODY.fullmatch(key(n)) and not _HAS_VERB.search(n)]


def _names(clause: str) -> list[str]:
    """Tells the list "J. Bell, T. Cox, and W. Fox" from the firm "Vernor, Hood, and Sharpe"."""
    clause, listed = re.subn(r"\AMessrs\.? ", "", _AND.sub("", clause.strip(" ,:")))
    pieces = [piece.strip() for piece in _AFTER_ADDITION.sub(", ", clause).split(",")]
    firm = " " not in pieces[0] and not _INITIAL.match(pieces[0])
    names: list[str] = []
    in_address = False
    for at, piece in enumerate(pieces):
        name, *address = _ADDRESS.split(f" {piece}", maxsplit=1)
        name = re.sub(r"[ .:]+(?:and|&)\Z|\A(?:and|&)\Z", "", name.strip(" :"))
        bare = _AND.sub("", name)
        if not name or (at and not _INITIAL.match(bare) and _STREET.search(name)):
            in_address = True
        elif not names or _INITIAL.match(bare):
            names.append(bare)
            in_address = False
        elif in_address:
            continue
        elif _ADDITION.fullmatch(name) or (firm and not listed and _joined(pieces[at:])):
            names[-1] += f", {name}"
        elif listed or _joined(pieces[at:]):
            names.append(bare)
        in_address = in_address or bool(address)
    if len(names) > 1:
        names[-1:] = _LAST_TWO.split(names[-1])
    return [heading(name) for name in names]


def _joined(pieces: list[str]) -> bool:
    """Whether an "and" is still to come, so that these are names and not a town or a sign."""
    for piece in pieces:
        if re.search(r"(?:\A| )(?:and|&) ", _ADDRESS.split(f" {piece}", maxsplit=1)[0]):
            return True
        if (_STREET.search(piece) and not _INITIAL.match(piece)) or _ADDRESS.search(f" {piece}"):
            break
    return False
