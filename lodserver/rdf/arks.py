"""Archival Resource Keys, which have two equal forms: `ark:/99999/x` and `ark:99999/x`."""

import re

_ARK = re.compile(r"(?<![^/])ark:(?P<slash>/?)(?=[0-9a-z]{5})")


def other_ark_form(address: str) -> str:
    """The IRI or path with its ARK in the other form. One without an ARK stays as it is."""
    found = _ARK.search(address)
    if not found:
        return address
    label = "ark:" if found["slash"] else "ark:/"
    return address[: found.start()] + label + address[found.end() :]


def ark_slash(address: str) -> str:
    """The slash after "ark:" in the address, or "" if it has none."""
    found = _ARK.search(address)
    return found["slash"] if found else ""
