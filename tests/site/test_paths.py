from urllib.parse import quote, unquote, urljoin

from hypothesis import given
from hypothesis import strategies as st

from lodserver.site.paths import Paths
from lodserver.site.versions import in_order

namespaces = st.sampled_from(["http://x.org/v", "http://x.org/v/", "http://x.org/v#", "urn:x:"])
pieces = [
    "/",
    "//",
    ".",
    "..",
    "#",
    "?",
    "%2F",
    "~",
    "~2F",
    "~/",
    "a",
    "é",
    "図",
    "about",
    "+",
    "\\",
    ";",
]
tails = st.lists(st.sampled_from(pieces), max_size=6).map("".join) | st.text()
starts = namespaces | st.just("http://other.org")


@given(namespaces, starts, tails)
def test_from_iri_to_path_and_back(namespace, start, tail):
    paths = Paths(namespace)
    path = paths.path(start + tail)
    assert paths.iri(path) == start + tail
    # As a client resolves it, and a server decodes it.
    url = urljoin("http://host/", "/".join(filter(None, ["/v", quote(path, "/~"), "about"])))
    assert (
        unquote(url).removeprefix("http://host/v/").removesuffix("about").removesuffix("/") == path
    )


@given(namespaces, tails)
def test_an_iri_has_only_one_path(namespace, path):
    paths = Paths(namespace)
    iri = paths.iri(path)
    assert iri is None or paths.path(iri) == path


def test_ordinary_paths_are_plain():
    assert Paths("http://zbw.eu/stw").path("http://zbw.eu/stw/descriptor/1-4") == "descriptor/1-4"
    assert Paths("http://x.org/v#").path("http://x.org/v#N1") == "N1"


def test_versions_are_in_natural_order_unless_configured():
    versions = ["8.12", "9.0-beta", "9.0", "9.0.1", "9.04", "v9.5", "9.10", "2024-01-31"]
    assert in_order(reversed(versions)) == versions
    assert in_order(["autumn", "spring", "winter"], ["spring", "autumn"]) == [
        "spring",
        "autumn",
        "winter",
    ]
