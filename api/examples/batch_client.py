#!/usr/bin/env python3
"""Fit a file of requests, one a line, and print the results in the same order.

Waits and tries again while the service is busy or restarting. $ELASTICA_TOKEN is sent if it is set.
Exits with 1 if an item failed, and with 2 if the batch did.
"""

import argparse
import http.client
import json
import os
import random
import sys
import time
import urllib.error
import urllib.request
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Result = dict[str, Any]


class BatchError(Exception):
    """The batch as a whole has failed."""


def post(service: str, items: list[str], token: str | None) -> Iterator[Result]:
    headers = {"Content-Type": "application/x-ndjson"}
    if token:
        headers["Authorization"] = f"Bearer {token}"
    request = urllib.request.Request(f"{service.rstrip('/')}/v1/batch", "\n".join(items).encode(), headers)
    with urllib.request.urlopen(request, timeout=300) as response:
        for line in response:
            if line.endswith(b"\n"):  # a dropped connection can leave half a line
                yield json.loads(line)


def fit_batch(service: str, items: list[str], token: str | None = None, tries: int = 8) -> Iterator[Result]:
    """Yields one result for each item. After an interruption, only the unanswered items are sent again."""
    done = failures = 0
    while done < len(items):
        wait, cause = min(0.25 * 2.0**failures, 10), "the results ended early"
        try:
            for result in post(service, items[done:], token):
                yield {**result, "index": done}
                done, failures = done + 1, 0
        except urllib.error.HTTPError as error:
            is_problem = error.headers.get_content_type() == "application/problem+json"
            cause = json.load(error)["detail"] if is_problem else str(error)
            if error.code != 503:
                raise BatchError(cause) from error
            if error.headers.get("Retry-After", "").isdigit():
                wait = int(error.headers["Retry-After"])
        except (OSError, http.client.HTTPException) as error:
            cause = str(error)
        if done < len(items):
            failures += 1
            if failures >= tries:
                raise BatchError(f"gave up with {done} of {len(items)} results: {cause}")
            time.sleep(wait * random.uniform(1, 1.5))  # so that clients do not all return at once


def read_items(file: Path) -> list[str]:
    data = file.read_bytes()
    return [line for line in data.decode(json.detect_encoding(data)).split("\n") if line.strip()]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("service", help="such as http://127.0.0.1:8080")
    parser.add_argument("file", type=Path, help="NDJSON: a fit request a line")
    parser.add_argument("--tries", type=int, default=8, help="attempts in a row with no progress")
    args = parser.parse_args()
    token = os.environ.get("ELASTICA_TOKEN")
    failed = False
    try:
        for result in fit_batch(args.service, read_items(args.file), token, args.tries):
            print(json.dumps(result))
            if "error" in result:
                print(f"item {result['index']}: {result['error']['detail']}", file=sys.stderr)
                failed = True
    except (BatchError, OSError, ValueError) as error:
        print(error, file=sys.stderr)
        return 2
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
