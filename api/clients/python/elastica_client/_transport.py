"""HTTP, with every failure as an ElasticaError, and patience for those that pass."""
from __future__ import annotations

import contextlib
import http.client
import itertools
import json
import random
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ._encoding import Fields, parameters_of

PASSING_STATUSES = (0, 502, 503)  # 502 is a proxy's way to say that the daemon is restarting
FIRST_WAIT = 0.25  # seconds
LONGEST_WAIT = 10


class ElasticaError(Exception):
    """The service refused a request, or could not be reached.

    `status` is the HTTP status, or 0 where no whole answer came. `problem` is what the service said, if
    anything: "code", "pointer", "best" and so on. `retry_after` is how many seconds it asked us to wait.
    """

    def __init__(self, message: str, status: int = 0, problem: dict[str, Any] | None = None,
                 retry_after: int = 0) -> None:
        super().__init__(message)
        self.status = status
        self.problem = problem
        self.retry_after = retry_after


@dataclass
class Call:
    method: str
    path: str
    options: Fields = field(default_factory=dict)
    body: bytes | None = None
    headers: dict[str, str] = field(default_factory=dict)


def refusal_of(answer: urllib.error.HTTPError) -> ElasticaError:
    is_problem = answer.headers.get_content_type() == "application/problem+json"
    problem = json.load(answer) if is_problem else None
    message = problem["detail"] if problem else f"HTTP {answer.code}"
    wait = answer.headers.get("Retry-After", "")
    return ElasticaError(message, answer.code, problem, int(wait) if wait.isdecimal() else 0)


@dataclass
class Transport:
    url: str
    token: str | None = field(repr=False)
    tries: int
    timeout: float | None

    @contextlib.contextmanager
    def open(self, call: Call) -> Iterator[http.client.HTTPResponse]:
        """One attempt."""
        query = urllib.parse.urlencode(list(parameters_of(call.options)))
        address = f"{self.url}/{call.path}?{query}".rstrip("?")
        request = urllib.request.Request(address, call.body, call.headers, method=call.method)
        if self.token:
            request.add_unredirected_header("Authorization", f"Bearer {self.token.strip()}")
        try:
            try:
                response = urllib.request.urlopen(request, timeout=self.timeout)
            except urllib.error.HTTPError as answer:
                with answer:
                    raise refusal_of(answer) from None
            with response:
                yield response
        except (OSError, http.client.HTTPException) as error:
            raise ElasticaError(f"No whole answer came from {self.url}: {error}") from error

    def read(self, call: Call) -> bytes:
        failures = itertools.count(1)
        while True:
            try:
                with self.open(call) as response:
                    return response.read()
            except ElasticaError as error:
                self.wait_or_raise(error, next(failures))

    def wait_or_raise(self, error: ElasticaError, failures: int) -> None:
        if error.status not in PASSING_STATUSES or failures >= self.tries:
            raise error
        backoff = min(FIRST_WAIT * 2 ** (failures - 1), LONGEST_WAIT)
        spread = random.uniform(1, 1.5)  # so that clients do not all return at once
        time.sleep(max(backoff, error.retry_after) * spread)
