"""The health check, which says whether pages can be served."""

import threading
import time
from typing import Any
from weakref import WeakKeyDictionary

from flask import Blueprint, Response, current_app

from lodserver.errors import SiteError, StoreError
from lodserver.rdf.storage import to_json
from lodserver.web import trial
from lodserver.web.live import LiveSite, Snapshot
from lodserver.web.responses import NEVER, respond
from lodserver.web.visit import current_visit

blueprint = Blueprint("health", __name__)

_KEPT_SECONDS = 1
_checking = threading.Lock()
_verdicts: WeakKeyDictionary[Snapshot, tuple[float, dict[str, str]]] = WeakKeyDictionary()


@blueprint.get("/healthz")
def health() -> Response:
    snapshot = current_visit().snapshot
    catalog = snapshot.catalog
    live: LiveSite = current_app.extensions["live"]
    latest = {dataset.id: dataset.latest.version for dataset in catalog.datasets.values()}
    state: dict[str, Any] = {
        "status": "ok",
        "generation": catalog.generation.path.name,
        "latest": latest,
    }
    faults = _recent_faults(snapshot)
    if faults:
        state["unavailable"] = faults
    if faults and faults.keys() >= latest.keys():
        state |= {"status": "failing", "cause": " ".join(dict.fromkeys(faults.values()))}
    if live.failure:
        state["failed_reload"] = live.failure
    # Where the site lies on its machine is not for visitors.
    root = to_json(str(snapshot.site.root))[1:-1]
    body = to_json(state).replace(f"{root}/", "").replace(f" --site {root}", "")
    return respond(body, "application/json", None, NEVER, 200 if state["status"] == "ok" else 503)


def _recent_faults(snapshot: Snapshot) -> dict[str, str]:
    """While one request is checking, the others go by the last verdict."""
    checked_at, faults = _verdicts.get(snapshot, (0.0, {}))
    is_due = time.monotonic() - checked_at > _KEPT_SECONDS
    if is_due and _checking.acquire(blocking=not checked_at):
        try:
            if _verdicts.get(snapshot, (0.0,))[0] == checked_at:
                found = _faults(snapshot)
                _verdicts[snapshot] = (time.monotonic(), found)
            return _verdicts[snapshot][1]
        finally:
            _checking.release()
    return faults


def _faults(snapshot: Snapshot) -> dict[str, str]:
    """For each dataset whose pages fail, the cause."""
    catalog = snapshot.catalog
    faults = {id_: error.message for id_, error in catalog.unavailable.items()}
    for id_, dataset in catalog.datasets.items():
        try:
            if source := catalog.sources.get(id_):
                source.store.ping()
            else:
                trial.read_indexes(dataset, snapshot)
                trial.render(current_app, snapshot, trial.example_page(snapshot, dataset))
        except StoreError as error:
            faults[id_] = error.message
        except SiteError as error:
            faults[id_] = str(error)
    return faults
