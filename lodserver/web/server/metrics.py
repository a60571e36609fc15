"""Counting requests for Prometheus."""

import os
import time
from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from prometheus_client import CollectorRegistry, Counter, Histogram, make_wsgi_app
from prometheus_client.multiprocess import MultiProcessCollector

from lodserver.web.server.middleware import SNAPSHOT

_SECONDS = (0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 30)


class Measuring:
    """Counts and times the requests to an application, and reports on them at /metrics."""

    def __init__(self, application: WSGIApplication) -> None:
        self._application = application
        registry = CollectorRegistry()
        self._requests = Counter(
            "lodserver_requests", "Requests answered.", ["status", "cache"], registry=registry
        )
        self._seconds = Histogram(
            "lodserver_request_seconds", "Time to answer.", buckets=_SECONDS, registry=registry
        )
        if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
            registry = CollectorRegistry()
            MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
        self._report: WSGIApplication = make_wsgi_app(registry)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ.get("PATH_INFO") == "/metrics":
            return self._report(environ, start_response)
        started = time.perf_counter()

        def counting(status: str, *rest: Any) -> Any:
            # Only a request that the cache could not answer is given a snapshot.
            cache = "miss" if SNAPSHOT in environ else "hit"
            self._requests.labels(status[:3], cache).inc()
            self._seconds.observe(time.perf_counter() - started)
            return start_response(status, *rest)

        return self._application(environ, counting)
