"""The health check, which says whether pages can be served."""

import threading
import time
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from flask import Blueprint, Response, current_app

from lodserver.errors import SiteError, StoreError
from lodserver.rdf.storage import to_json
from lodserver.web.http.responses import NEVER, respond
from lodserver.web.server import trial
from lodserver.web.server.reloading import LiveSite, Snapshot
from lodserver.web.visit import current_visit

blueprint = Blueprint("health", __name__)


class _Verdict(NamedTuple):
    checked_at: float  # By `time.monotonic`.
    faults: dict[str, str]


_CACHED_SECONDS = 1
_checking = threading.Lock()
_verdicts: WeakKeyDictionary[Snapshot, _Verdict] = WeakKeyDictionary()


@blueprint.get("/healthz")
def health() -> Response:
    """The state of the site as JSON. The status is 503 if no dataset can be served."""
    snapshot = current_visit().snapshot
    catalog = snapshot.catalog
    live: LiveSite = current_app.extensions["live"]
    latest = {dataset.id: dataset.latest.version for dataset in catalog.datasets.values()}
    state: dict[str, Any] = {
        "status": "ok",
        "generation": catalog.generation.path.name,
        "latest": latest,
    }
    status = 200
    faults = _recent_faults(snapshot)
    if faults:
        state["unavailable"] = faults
    if faults and faults.keys() >= latest.keys():
        status = 503
        distinct_causes = dict.fromkeys(faults.values())
        state["status"] = "failing"
        state["cause"] = " ".join(distinct_causes)
    if live.failure:
        state["failed_reload"] = live.failure
    # Where the site lies on its machine is not for visitors.
    root = to_json(str(snapshot.site.root))[1:-1]  # As JSON spells it, without the quotes.
    body = to_json(state).replace(f"{root}/", "").replace(f" --site {root}", "")
    return respond(body, "application/json", cache=NEVER, status=status)


def _recent_faults(snapshot: Snapshot) -> dict[str, str]:
    """The faults that a check found a moment ago, or else finds now."""
    last = _verdicts.get(snapshot)
    if last is None:
        _checking.acquire()
    elif time.monotonic() - last.checked_at <= _CACHED_SECONDS:
        return last.faults
    elif not _checking.acquire(blocking=False):
        return last.faults  # While one request is checking, the others go by the last verdict.
    try:
        if _verdicts.get(snapshot) is last:  # No other request has checked meanwhile.
            faults = _faults(snapshot)
            _verdicts[snapshot] = _Verdict(time.monotonic(), faults)
        return _verdicts[snapshot].faults
    finally:
        _checking.release()


def _faults(snapshot: Snapshot) -> dict[str, str]:
    """For each dataset whose pages fail, the cause."""
    catalog = snapshot.catalog
    faults = {id_: error.message for id_, error in catalog.unavailable.items()}
    for id_, dataset in catalog.datasets.items():
        try:
            source = catalog.sources.get(id_)
            if source:
                source.store.ping()
            else:
                trial.read_indexes(dataset, snapshot)
                trial.render(current_app, snapshot, trial.example_page(snapshot, dataset))
        except StoreError as error:
            faults[id_] = error.message
        except SiteError as error:
            faults[id_] = str(error)
    return faults
