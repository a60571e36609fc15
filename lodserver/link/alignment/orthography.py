"""Spellings that a language's dictionaries allow side by side."""

import re

# The letters that must come first keep apart words such as mourning and morning, prise and prize.
_RULES = {
    "en": (
        # In turn: labour, organise, centre, defence, travelling, programme, catalogue.
        (re.compile(r"(?<=\w{3})our(?=(?:s|al|ism|ers?|ed|able|hoods?)?\b)"), "or"),
        (re.compile(r"(?<=\w{4})is(?=(?:e[sd]?|ers?|ing|ations?|ational)\b)"), "iz"),
        (re.compile(r"(?:(?<=\w\wt)|(?<=fib))re(?=s?\b)"), "er"),
        (re.compile(r"(?:(?<=def)|(?<=off)|(?<=lic))ence"), "ense"),
        (re.compile(r"(?<=\w{3}el)l(?=(?:ing|ed|ers?)\b)"), ""),
        (re.compile(r"(?<=\w{3}gram)me(?=s?\b)"), ""),
        (re.compile(r"(?<=\w{3}log)ue(?=s?\b)"), ""),
    ),
    # The linking s of Einkommenssteuer is optional.
    "de": ((re.compile(r"(?<=\w{5}s)s(?=t\w{3})"), ""),),
}


def respelt(text: str, language: str) -> str:
    """The text in lower case and in one of the allowed spellings, so that labour meets labor."""
    text = text.lower()
    for pattern, replacement in _RULES.get(language, ()):
        text = pattern.sub(replacement, text)
    return text
