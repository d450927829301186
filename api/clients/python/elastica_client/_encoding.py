"""Requests, options and files, as the service takes them."""
from __future__ import annotations

import base64
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Union

Fields = Mapping[str, Any]
File = Union[bytes, str, "os.PathLike[str]"]  # its content, or its path


def serialised(request: Fields) -> bytes:
    """Also takes NumPy's arrays and numbers, and any point that can be iterated, as a CAD program's can."""
    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return dict(value)
        return value.tolist() if hasattr(value, "tolist") else list(value)

    return json.dumps(request, allow_nan=False, default=plain).encode()


def parameters_of(options: Fields, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Dots for nesting, and commas for lists of numbers."""
    for name, value in json.loads(serialised(options)).items():
        if isinstance(value, dict):
            yield from parameters_of(value, f"{prefix}{name}.")
        elif isinstance(value, str):
            yield prefix + name, value
        elif isinstance(value, list) and value and isinstance(value[0], str):
            yield from ((prefix + name, each) for each in value)
        elif value is not None:
            yield prefix + name, json.dumps(value, separators=(",", ":")).strip("[]")


def lines_of(items: Iterable[Fields]) -> list[bytes]:
    return [serialised(item) + b"\n" for item in items]


def content_of(file: File) -> bytes:
    return Path(file).read_bytes() if isinstance(file, (str, os.PathLike)) else bytes(file)


def item_file(file: File) -> dict[str, str]:
    """A file, given by its path or its bytes, as the "file" of an item in a batch or job."""
    return {"base64": base64.b64encode(content_of(file)).decode()}
