"""What the pages of one running workbench share, and how they are filled."""

import itertools
import threading
from pathlib import Path
from typing import Any

from flask import abort, current_app, request, url_for
from jinja2 import Environment, PackageLoader

from lodserver.rdf.languages import conventional_case
from lodserver.site.folder import Site
from lodserver.site.settings import Settings
from lodserver.web.pages.assets import Overrides
from lodserver.web.pages.i18n import direction
from lodserver.web.pages.templating import template_environment
from lodserver.workbench.drafts import Draft


class Workbench:
    """A site, and the drafts for it in the folder `scratch`."""

    def __init__(self, site: Site, scratch: Path) -> None:
        self.site = site
        self.drafts: dict[str, Draft] = {}
        self.lock = threading.Lock()  # One person works here, so requests simply take turns.
        self._scratch = scratch
        self._numbers = itertools.count(1)
        self._overrides = Overrides(site, Settings(), own_templates={})
        self._environments: dict[str, Environment] = {}

    def new_draft(self) -> Draft:
        """An empty draft, which is not yet among `drafts`."""
        draft = Draft(self._scratch / str(next(self._numbers)), self.site)
        draft.files.mkdir(parents=True)
        return draft

    def render(self, template: str, **values: Any) -> str:
        """A page, in the browser's language if the workbench has been translated into it."""
        wanted = conventional_case(request.accept_languages.best or "en")
        interface = self._overrides.interface(wanted)
        if interface.gettext("Drop files here") == "Drop files here":
            interface = self._overrides.interface("en")
        tag = interface.language
        if tag not in self._environments:
            loader = PackageLoader("lodserver.workbench")
            self._environments[tag] = template_environment(interface, loader)
        shared = {"interface": interface, "direction": direction(tag), "url_for": url_for}
        return self._environments[tag].get_template(template).render(shared | values)


def workbench() -> Workbench:
    """That of the present request."""
    found: Workbench = current_app.extensions["workbench"]
    return found


def draft_called(id_: str) -> Draft:
    """The draft with that id. If there is none, the request ends."""
    return workbench().drafts.get(id_) or abort(404)
