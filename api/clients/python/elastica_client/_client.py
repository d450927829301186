"""The service's routes, as methods."""
from __future__ import annotations

import json
import time
import urllib.parse
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from ._encoding import Fields, File, content_of, lines_of, serialised
from ._transport import Call, ElasticaError, Transport

Answer = dict[str, Any]

NDJSON = {"Content-Type": "application/x-ndjson"}
POLL = 0.25  # seconds


def job_path(job_id: str) -> str:
    return f"v1/jobs/{urllib.parse.quote(job_id, safe='')}"


def results_in(lines: Iterable[bytes]) -> Iterator[Answer]:
    """Half a line, which a dropped connection can leave, is passed over."""
    return (json.loads(line) for line in lines if line.endswith(b"\n"))


class Elastica:
    """A daemon at `url`, such as "http://127.0.0.1:8080".

    `tries` counts attempts in a row that bring nothing, and `timeout` is the seconds of silence that end one.
    A `source` is a request as a dict, or a file by its path or its bytes. Options are written as a request
    has them, such as `tolerance=0.1, limits={"stable": True}`.
    """

    def __init__(self, url: str, token: str | None = None, tries: int = 6,
                 timeout: float | None = 300) -> None:
        if not url.lower().startswith(("http://", "https://")):
            raise ValueError(f"{url} does not start with http:// or https://")
        self._transport = Transport(url.rstrip("/"), token, tries, timeout)

    def fit(self, source: Fields | File, **options: Any) -> Answer:
        """Fits a curve or a drawing."""
        return self._answer("fit", source, options)

    def surface(self, source: Fields | File, **options: Any) -> Answer:
        """Cuts a surface into strips that a blade sweeps."""
        return self._answer("surface", source, options)

    def cut(self, source: Fields | File, **options: Any) -> Answer:
        """Plans the blocks and sweeps that cut a profile, a surface or a model."""
        return self._answer("cut", source, options)

    def spline(self, request: Fields, **options: Any) -> Answer:
        """Finds the batten through some points."""
        return self._answer("spline", request, options)

    def evaluate(self, request: Fields, **options: Any) -> Answer:
        """Works out a piece from its definition."""
        return self._answer("evaluate", request, options)

    def solve(self, request: Fields, **options: Any) -> Answer:
        """Finds the stable shapes of a blade between two clamps."""
        return self._answer("solve", request, options)

    def download(self, route: str, source: Fields | File, **options: Any) -> bytes:
        """The answer of a route, such as "fit", as the bytes of a file in the `format` that is named."""
        if isinstance(source, Mapping):
            body, media_type = serialised(source), "application/json"
        else:
            body, media_type = content_of(source), "application/octet-stream"
        return self._transport.read(Call("POST", f"v1/{route}", options, body, {"Content-Type": media_type}))

    def batch(self, items: Iterable[Fields], **defaults: Any) -> Iterator[Answer]:
        """A result for each item, in order. An item that fails has "error". Where the stream is cut, the
        items with no result yet are sent again."""
        lines = lines_of(items)

        def results_from(start: int) -> Iterator[Answer]:
            sent = len(lines) - start
            call = Call("POST", "v1/batch", defaults, b"".join(lines[start:]), NDJSON)
            with self._transport.open(call) as response:
                counted = int(response.headers.get("X-Elastica-Items", sent))
                if counted != sent:
                    raise ElasticaError(f"{sent} items were sent, but the service counted {counted}.",
                                        response.status)
                yield from results_in(response)

        return self._stream(results_from, 0, len(lines), is_job=False)

    def submit_job(self, items: Iterable[Fields], key: str | None = None, **defaults: Any) -> Answer:
        """Stores a batch, to be worked off. Submitting again with the same `key` gives the same job."""
        # Even a key of our own keeps a second attempt from making a second job.
        headers = {**NDJSON, "Idempotency-Key": key or uuid.uuid4().hex}
        return self._json(Call("POST", "v1/jobs", defaults, b"".join(lines_of(items)), headers))

    def job(self, job_id: str) -> Answer:
        """A job's progress."""
        return self._json(Call("GET", job_path(job_id)))

    def job_results(self, job_id: str, start: int = 0) -> Iterator[Answer]:
        """A job's results in order, from the index `start` on, waiting for those that are still to come."""
        def results_from(index: int) -> Iterator[Answer]:
            call = Call("GET", f"{job_path(job_id)}/results", {"from": index})
            with self._transport.open(call) as response:
                yield from results_in(response)

        return self._stream(results_from, start, self.job(job_id)["total"], is_job=True)

    def delete_job(self, job_id: str) -> None:
        """Cancels a job, and deletes its results."""
        self._transport.read(Call("DELETE", job_path(job_id)))

    def health(self) -> bool:
        """Whether the daemon is alive."""
        return self._probe("health")

    def ready(self) -> bool:
        """Whether the daemon is taking work."""
        return self._probe("ready")

    def metrics(self) -> str:
        """In Prometheus's text format."""
        return self._transport.read(Call("GET", "metrics")).decode()

    def openapi(self) -> Answer:
        """The daemon's OpenAPI description."""
        return self._json(Call("GET", "openapi.json"))

    def _probe(self, path: str) -> bool:
        try:
            with self._transport.open(Call("GET", path)):
                return True
        except ElasticaError:
            return False

    def _json(self, call: Call) -> Answer:
        return dict(json.loads(self._transport.read(call)))

    def _answer(self, route: str, source: Fields | File, options: Fields) -> Answer:
        if options.get("format") not in (None, "json"):
            raise TypeError("Use download() for a format other than JSON.")
        return dict(json.loads(self.download(route, source, **options)))

    def _stream(self, results_from: Callable[[int], Iterator[Answer]], index: int, total: int,
                is_job: bool) -> Iterator[Answer]:
        """The results from `index` up to `total`, over as many answers as it takes. A job's answer may well
        end early."""
        failures = 0
        while index < total:
            try:
                for result in results_from(index):
                    failures = 0
                    yield {**result, "index": index}
                    index += 1
                if index >= total:
                    return
                if not is_job:
                    raise ElasticaError(f"The results ended after {index} of {total}.")
                failures = 0
                time.sleep(POLL)
            except ElasticaError as error:
                failures += 1
                if index < total:
                    self._transport.wait_or_raise(error, failures)
