"""What every view needs to know of a request."""

import re
from collections.abc import Callable, Collection
from functools import cached_property
from typing import cast
from urllib.parse import quote, unquote, urlsplit

from flask import Request, request
from werkzeug.exceptions import HTTPException

from lodserver.history.published import Tally
from lodserver.rdf.languages import closest, conventional_case
from lodserver.site.versions import LATEST
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release, StoredRelease
from lodserver.web.exporting import Export
from lodserver.web.http import negotiation
from lodserver.web.pages.i18n import Interface, later
from lodserver.web.server.middleware import HAS_LEFT, SNAPSHOT, TURN
from lodserver.web.server.reloading import Snapshot
from lodserver.web.urls import Urls, path_in_site, public_origin, public_prefix, with_query

EXPORTING = "lodserver.exporting"  # Set where a response is to become a file.
MANY_RESOURCES = 500
_LONGEST_TAG = 40
Link = tuple[str, str]  # Text and address.


class Refusal(HTTPException):
    """An error whose message is translated, and then filled with `values`."""

    def __init__(
        self, code: int, message: str, links: Collection[Link] = (), **values: object
    ) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.links = links
        self.values = values


class Busy(Refusal):
    """A request that would be answered if the server had less to do."""

    def __init__(self, message: str) -> None:
        super().__init__(503, message)


class Visit(Request):
    """A request, with the state of the site that answers it and the dataset that it is for."""

    def locate(self) -> tuple[str, str]:
        """The table of routes that applies, the site's or a dataset's, and the path to match."""
        self.snapshot: Snapshot = self.environ[SNAPSHOT]
        self.catalog: Catalog = self.snapshot.catalog
        self.mounted: Dataset | None = None
        if self.snapshot.settings.base_url:
            quoted = public_prefix(self.snapshot.settings)
        else:
            quoted = quote(self.root_path)
        self.urls = Urls(quoted, self.snapshot.overrides)
        prefix = unquote(quoted)
        self.site_path = self.path
        if prefix and not self.root_path:
            self.site_path = path_in_site(self.path, prefix, self.catalog)
        for dataset, rest in self.catalog.mounted_over(self.site_path):
            if rest.startswith("/version"):
                self.mounted = dataset
                return "dataset", rest
        return "", self.site_path

    @property
    def dataset(self) -> Dataset:
        """The dataset under whose `/version` the request lies."""
        assert self.mounted
        return self.mounted

    @property
    def export(self) -> Export | None:
        """The export that the answer is for, if it is to become a file."""
        export: Export | None = self.environ.get(EXPORTING)
        return export

    @cached_property
    def public_origin(self) -> str:
        """The scheme and host that absolute addresses start with."""
        base_url = self.snapshot.settings.base_url
        return public_origin(base_url, self.scheme, "" if base_url else self.host)

    @property
    def itself(self) -> "Visit":
        """The request, for whoever holds only Flask's slower proxy of it."""
        return self

    def take_turn(self) -> None:
        """Waits until this is the worker's one expensive request, which it stays to its end."""
        turn = self.environ.get(TURN)
        if turn and not turn.take():
            raise Busy(later("The server is busy with large requests. Try again shortly."))

    def take_turn_for(self, resources: int) -> None:
        """Takes a turn if the answer is about so many resources that it is expensive."""
        if resources > MANY_RESOURCES:
            self.take_turn()

    def tally(self, old: StoredRelease, new: StoredRelease) -> Tally:
        """The counts of changes between two releases. Counting them anew takes a turn."""
        return self.snapshot.results.tally(old, new, self.take_turn)

    @property
    def has_left(self) -> Callable[[], bool]:
        """A function that says whether the client is known to have gone."""
        return self.environ.get(HAS_LEFT) or (lambda: False)

    def dataset_named(self, id_: str) -> Dataset:
        """The dataset with that id. An unknown one is refused."""
        if id_ not in self.catalog.datasets:
            known = ", ".join(self.catalog.datasets)
            message = later("There is no dataset “{name}”. This site has: {known}.")
            raise Refusal(404, message, name=id_, known=known)
        return self.catalog.datasets[id_]

    def release(self, version: str, dataset: Dataset | None = None) -> Release:
        """A release of the dataset, or of the request's. An unknown version is refused."""
        dataset = dataset or self.dataset
        release = dataset.release(version)
        if release:
            return release
        links = [(v, self.urls.release(dataset, v)) for v in (LATEST, *reversed(dataset.releases))]
        raise Refusal(
            404, later("There is no release “{version}”. These exist:"), links, version=version
        )

    def stored(self, version: str) -> StoredRelease:
        """A release that was published from files. One in an external store is refused."""
        release = self.release(version)
        if not isinstance(release, StoredRelease):
            raise Refusal(404, later("A dataset in an external store has no such page."))
        return release

    def path_of(self, address: str) -> str:
        """What `site_path` is for a request to this public address."""
        return unquote(urlsplit(address).path).removeprefix(unquote(self.urls.prefix))

    def acceptable(self, offers: negotiation.Offers) -> list[str]:
        """The names of the offers that the client takes, best first."""
        return negotiation.acceptable(self.environ.get("HTTP_ACCEPT"), offers)

    def acceptable_for_ontology(self) -> list[str]:
        """The formats that the client takes at an ontology's IRI, best first."""
        address = self._parameter("uri") or self.site_path
        accept = negotiation.accept_for_ontology(self.environ.get("HTTP_ACCEPT"), address)
        return negotiation.acceptable(accept, negotiation.DOCUMENT_OFFERS)

    def language(self, release: Release | None = None) -> str:
        """The language of the content: that which `lang` names, or the best for Accept-Language.

        It is one of the release's, or without a release one of the interface's.
        """
        available: Collection[str] = self.snapshot.overrides.interface_languages
        default = "en"
        if release:
            available, default = release.languages, release.default_language
        accepted = self.environ.get("HTTP_ACCEPT_LANGUAGE")
        named = self._language_named("lang", available)
        return named or negotiation.preferred_language(accepted, available, default)

    def _language_named(self, parameter: str, available: Collection[str]) -> str:
        named = self._parameter(parameter)[:_LONGEST_TAG]
        if not named:
            return ""
        return closest(conventional_case(named), available) or ""

    def _parameter(self, name: str) -> str:
        # Most requests have none, and parsing even an empty query string takes time.
        return self.args.get(name, "") if self.query_string else ""

    @cached_property
    def chosen_interface(self) -> str:
        """The language of the interface that `ui` names, or ""."""
        return self._language_named("ui", self.snapshot.overrides.interface_languages)

    def interface(self, language: str) -> Interface:
        """The interface that the reader has chosen, or else the one for content in `language`."""
        return self.snapshot.overrides.interface(self.chosen_interface or language)

    def number(self, name: str, default: int, least: int = 0, most: int = 10**9) -> int:
        """The whole number that a parameter gives. One out of range is refused."""
        text = self._parameter(name)
        if not text:
            return default
        if not re.fullmatch(r"[0-9]{1,10}", text) or not least <= int(text) <= most:
            message = later("“{name}” must be a whole number from {least} to {most}.")
            raise Refusal(400, message, name=name, least=least, most=most)
        return int(text)

    @property
    def page_number(self) -> int:
        return self.number("page", 1, least=1)

    def changed(self, /, **parameters: object) -> str:
        """This request's URL with other values for some parameters."""
        here = self.urls.prefix + quote(self.site_path, "/~+,:=@()")
        return with_query(here, **{**self.args.to_dict(flat=False), **parameters})


def current_visit() -> Visit:
    """The request that is being answered."""
    return cast(Visit, request).itself
