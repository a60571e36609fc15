"""Finding the publishers' names in an imprint such as "Printed for J. Bell, in the Strand"."""

import re
from collections.abc import Iterator

from lodserver.convert.common.text import heading, key

MAX_LENGTH = 1000
# What an imprint says of a name, the most like a publisher first.
_PUBLISHER, _SELLER, _PRINTER = _TRADES = ("publisher", "seller", "printer")

_VERB = r"(?:(?:re-? ?)?(?:printed|published|sold|stereotyped)|for sale)"
# The words that lead to a name, such as "printed and sold by".
_OPENING = re.compile(
    rf"(\b{_VERB}\b(?:[ ,:]+(?:and|&|also|{_VERB}|by|for)\b){{0,6}}?[ ,:]+(?:by|for)\b"
    r"(?: and for\b)?|\bfor\b|\bby\b|;)",
    re.IGNORECASE,
)
_HAS_VERB = re.compile(rf"\b{_VERB}\b", re.IGNORECASE)
# The end of an address in an English imprint.
_STREET = re.compile(
    r"(?:street|[- ](?:st\.?\Z|lane|row|hill|court|place|road|bar|garden|square|mall)|yard|strand"
    r"|alley|gate|broadway|exchange|cheapside|holborne?|piccadilly|poultry|buildings)(?!\w)",
    re.IGNORECASE,
)
# Where a name ends, and its address or occupation begins.
_ADDRESS = re.compile(
    r"[ (]+(?:(?:at|in|near|opposite|over against|against|next|under|facing|behind|within|without"
    r"|on|to his|to the|from the|(?:the )?corner|nos?"
    r"|(?<!of )(?:book-?seller|printer|stationer)s?)\b(?!')"
    r"|\d)",
    re.IGNORECASE,
)
_MODERN_ADDRESS = re.compile(r", *(?:(?:at|in|near|corner|[Nn]o)\b|\d+,? [A-Z]\w+)")
_INITIAL = re.compile(r"(?:[A-Z]|Wm|Geo|Tho|Thos|Jos|Benj|Mrs?)\. ?\w")
# What follows a comma and still belongs to the name before it.
_ADDITION = re.compile(r"(?:(?:and|&) (?:co|company|sons?)|jun|junior|jr|sen|senior)\.?", re.I)
_CAPITALISED = re.compile(r"(?:(?:the|de|van|von) )?[^\Wa-z]")
_AFTER_ADDITION = re.compile(r"(?<=, [JjSs][ue]n\.) (?=[A-Z]|and )")
_LEADING_AND = re.compile(r"\A(?:and|&) ")
_TRAILING_AND = re.compile(r"[ .:]+(?:and|&)\Z|\A(?:and|&)\Z")
_MESSRS = re.compile(r"\AMessrs\.? ")
_BETWEEN_LAST_TWO = re.compile(r"(?<=[a-z]{2}) (?:and|&) (?=[A-Z]\.)")
# What stands where a publisher would, and names none: "s.n.", "all the booksellers".
_NOBODY = re.compile(
    r"s ?n|n p|publisher not identified|(?:all |most |other |the |principal )*"
    r"(?:(?:book ?sellers?|authors?|authoress|editor|translator|proprietors?|publishers?)"
    r"(?: of .*)?|principal|all)|him|them|and|sale|subscription|"
)


def publishers(statement: str) -> list[str]:
    """The names of the publishers in an imprint's $b.

    Printers and sellers count only where the imprint names nobody for whom they worked.
    """
    statement = heading(statement.replace("[sic]", ""))
    if len(statement) > MAX_LENGTH:
        return [statement]
    if not _HAS_VERB.search(statement):
        return _real_names(_names_without_verb(statement))
    by_trade = _names_by_trade(statement)
    for trade in _TRADES:
        if by_trade[trade]:
            return by_trade[trade]
    return []


def _names_without_verb(statement: str) -> list[str]:
    """The names in an imprint that does not say "printed" or "sold", as modern ones do not."""
    names = []
    for part in statement.split(";"):
        name = heading(_MODERN_ADDRESS.split(part)[0])
        _, _, after_comma = name.partition(",")
        is_old = _INITIAL.match(_LEADING_AND.sub("", name)) or _STREET.search(after_comma)
        if is_old:
            names += _names(name)
        else:
            names.append(name)  # A modern name may well have a comma, a "for" or a number in it.
    return names


def _names_by_trade(statement: str) -> dict[str, list[str]]:
    by_trade: dict[str, list[str]] = {trade: [] for trade in _TRADES}
    trade = _PUBLISHER
    after_and = False
    for opening, clause in _clauses(statement):
        continues_list = opening in ("", ";") or (opening == "by" and after_and)
        if not continues_list:
            trade = _trade(opening)
        for name in _real_names(_names(clause)):
            # Among the printer's words, only a capital marks a name.
            if _CAPITALISED.match(name):
                by_trade[trade].append(name)
        after_and = clause.rstrip().endswith(" and")
    return by_trade


def _clauses(statement: str) -> Iterator[tuple[str, str]]:
    """Each opening such as "printed for", with the words that follow it."""
    first, *rest = _OPENING.split(statement)
    openings = rest[::2]
    clauses = rest[1::2]
    # Words before the first opening are a place, unless a semicolon shows them to be a name.
    if openings and openings[0] == ";" and not _HAS_VERB.search(first):
        yield "", first
    yield from zip(openings, clauses, strict=True)


def _trade(opening: str) -> str:
    words = opening.lower().replace("for sale", "sold")
    if "for" in words or "published" in words:
        return _PUBLISHER
    if "sold" in words:
        return _SELLER
    return _PRINTER


def _real_names(names: list[str]) -> list[str]:
    """The names without "the booksellers", "s.n." and the like."""
    found = []
    for name in names:
        if not _NOBODY.fullmatch(key(name)) and not _HAS_VERB.search(name):
            found.append(name)
    return found


def _names(clause: str) -> list[str]:
    """The names in a clause, without their addresses.

    "J. Bell, T. Cox, and W. Fox" is a list of three, but "Vernor, Hood, and Sharpe" is one firm.
    """
    clause = _LEADING_AND.sub("", clause.strip(" ,:"))
    after_messrs = bool(_MESSRS.match(clause))
    clause = _AFTER_ADDITION.sub(", ", _MESSRS.sub("", clause))
    pieces = [piece.strip() for piece in clause.split(",")]
    is_firm = not after_messrs and " " not in pieces[0] and not _INITIAL.match(pieces[0])
    names: list[str] = []
    in_address = False
    for position, piece in enumerate(pieces):
        name = _TRAILING_AND.sub("", _before_address(piece).strip(" :"))
        bare = _LEADING_AND.sub("", name)
        has_initial = _INITIAL.match(bare)
        if not name or (position > 0 and not has_initial and _STREET.search(name)):
            in_address = True
        elif not names or has_initial:
            names.append(bare)
            in_address = False
        elif in_address:
            continue
        elif _ADDITION.fullmatch(name) or (is_firm and _and_follows(pieces[position:])):
            names[-1] += f", {name}"
        elif after_messrs or _and_follows(pieces[position:]):
            names.append(bare)
        if _has_address(piece):
            in_address = True
    if len(names) > 1:
        last = names.pop()
        names += _BETWEEN_LAST_TWO.split(last)
    return [heading(name) for name in names]


def _before_address(piece: str) -> str:
    return _ADDRESS.split(f" {piece}", maxsplit=1)[0]


def _has_address(piece: str) -> bool:
    return bool(_ADDRESS.search(f" {piece}"))


def _and_follows(pieces: list[str]) -> bool:
    """Whether an "and" is still to come, so that these are names and not a town or a sign."""
    for piece in pieces:
        if re.search(r"(?:\A| )(?:and|&) ", _before_address(piece)):
            return True
        is_street = _STREET.search(piece) and not _INITIAL.match(piece)
        if is_street or _has_address(piece):
            break
    return False
