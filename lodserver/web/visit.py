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
from lodserver.web import negotiation
from lodserver.web.i18n import Interface, later
from lodserver.web.live import Snapshot
from lodserver.web.middleware import HAS_LEFT, SNAPSHOT, TURN
from lodserver.web.urls import Urls, path_in_site, public_origin, public_prefix, with_query

EXPORTING = "lodserver.exporting"  # Set where a response is to become a file.
MANY_RESOURCES = 500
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
    def locate(self) -> tuple[str, str]:
        """Which table of routes applies, the site's or a dataset's, and the path to match in it."""
        self.snapshot: Snapshot = self.environ[SNAPSHOT]
        self.catalog: Catalog = self.snapshot.catalog
        self.mounted: Dataset | None = None
        public = self.snapshot.settings.base_url
        quoted = public_prefix(self.snapshot.settings) if public else quote(self.root_path)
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
        assert self.mounted
        return self.mounted

    @cached_property
    def public_origin(self) -> str:
        base_url = self.snapshot.settings.base_url
        return public_origin(base_url, self.scheme, "" if base_url else self.host)

    @property
    def itself(self) -> "Visit":
        """The request, for whoever holds only Flask's slower proxy of it."""
        return self

    def take_turn(self) -> None:
        """Waits until this is the worker's one request at dear work, which it stays to its end."""
        turn = self.environ.get(TURN)
        if turn and not turn.take():
            raise Busy(later("The server is busy with large requests. Try again shortly."))

    def take_turn_for(self, resources: int) -> None:
        """Takes a turn if the answer is about so many resources that it is dear."""
        if resources > MANY_RESOURCES:
            self.take_turn()

    def tally(self, old: StoredRelease, new: StoredRelease) -> Tally:
        return self.snapshot.derived.tally(old, new, self.take_turn)

    @property
    def has_left(self) -> Callable[[], bool]:
        """Says whether the client is known to have gone."""
        return self.environ.get(HAS_LEFT) or (lambda: False)

    def dataset_named(self, id_: str) -> Dataset:
        if id_ not in self.catalog.datasets:
            known = ", ".join(self.catalog.datasets)
            message = later("There is no dataset “{name}”. This site has: {known}.")
            raise Refusal(404, message, name=id_, known=known)
        return self.catalog.datasets[id_]

    def release(self, version: str, dataset: Dataset | None = None) -> Release:
        dataset = dataset or self.dataset
        if release := dataset.release(version):
            return release
        links = [(v, self.urls.release(dataset, v)) for v in (LATEST, *reversed(dataset.releases))]
        raise Refusal(
            404, later("There is no release “{version}”. These exist:"), links, version=version
        )

    def stored(self, version: str) -> StoredRelease:
        """For what an external store cannot give."""
        release = self.release(version)
        if not isinstance(release, StoredRelease):
            raise Refusal(404, later("A dataset in an external store has no such page."))
        return release

    def path_of(self, address: str) -> str:
        """What `site_path` is for a request to this public address."""
        return unquote(urlsplit(address).path).removeprefix(unquote(self.urls.prefix))

    def acceptable(self, offers: negotiation.Offers) -> list[str]:
        return negotiation.acceptable(self.environ.get("HTTP_ACCEPT"), offers)

    def language(self, release: Release | None = None) -> str:
        """The one that `lang` names, or else the best for Accept-Language."""
        available = release.languages if release else self.snapshot.overrides.interface_languages
        if self.query_string and (named := self.args.get("lang")):  # noqa: SIM102
            if found := closest(conventional_case(named[:40]), available):
                return found
        default = release.default_language if release else "en"
        return negotiation.preferred_language(
            self.environ.get("HTTP_ACCEPT_LANGUAGE"), available, default
        )

    @cached_property
    def chosen_interface(self) -> str:
        """The language of the interface that `ui` names, or ""."""
        named = self.args.get("ui", "")[:40] if self.query_string else ""
        offered = self.snapshot.overrides.interface_languages
        return (named and closest(conventional_case(named), offered)) or ""

    def interface(self, language: str) -> Interface:
        """The one that the reader has chosen, or else that for content in `language`."""
        return self.snapshot.overrides.interface(self.chosen_interface or language)

    def number(self, name: str, default: int, least: int = 0, most: int = 10**9) -> int:
        text = self.args.get(name, "") if self.query_string else ""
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
