"""The spec and the service say the same."""
import json
import re
import subprocess

import pytest

from support.daemon import wait_until
from support.spec import SCHEMAS, SPEC, SPEC_FILE, checked, post, validate

ARCH = {"curve": {"type": "bezier", "points": [[0, 0], [1, 2], [3, 2], [4, 0]]}}
NDJSON = {"Content-Type": "application/x-ndjson"}


def request_examples():
    for route, operations in SPEC["paths"].items():
        body = operations.get("post", {}).get("requestBody", {"content": {}})
        for media_type, content in body["content"].items():
            examples = [example["value"] for example in content.get("examples", {}).values()]
            for example in examples + ([content["example"]] if "example" in content else []):
                yield pytest.param(route, media_type, content["schema"], example, id=f"{route} {media_type}")


@pytest.mark.parametrize("route, media_type, schema, example", request_examples())
def test_each_example_works(daemon, route, media_type, schema, example):
    validate(example, schema)
    reply = post(daemon, route, example, {"Content-Type": media_type}, 202 if route == "/v1/jobs" else 200)
    assert b'"error"' not in reply.body


@pytest.mark.parametrize("route", ["/health", "/ready", "/metrics", "/openapi.yaml", "/"])
def test_service_routes(daemon, route):
    assert checked(daemon.get(route), route, "get").status == 200
    assert checked(daemon.post(route, "x"), route, "get").problem() == (405, "method_not_allowed")


def test_the_daemon_serves_this_spec(daemon):
    assert daemon.get("/openapi.yaml").body == SPEC_FILE.read_bytes()


@pytest.mark.parametrize("command", ["fit", "surface"])
def test_the_spec_lists_each_option(binary, command):
    usage = subprocess.run([binary, command, "--help"], capture_output=True, text=True, check=True).stdout
    flags = re.findall(r"^  --(\S+)", usage.partition("-o, --output")[0], re.MULTILINE)
    parameters = [p["name"] for p in SPEC["paths"][f"/v1/{command}"]["post"]["parameters"]
                  if p["in"] == "query"]
    assert sorted(flag.replace("-", "_") for flag in flags) == sorted(parameters)


@pytest.mark.parametrize("route, schema", [
    ("/v1/fit", "FitRequest"), ("/v1/evaluate", "EvaluateRequest"), ("/v1/solve", "SolveRequest"),
    ("/v1/surface", "SurfaceRequest")])
def test_the_spec_lists_each_field(daemon, route, schema):
    known = post(daemon, route, {"?": 1}, status=422).json()["detail"].partition("use one of ")[2]
    assert sorted(known.split(", ")) == sorted(SCHEMAS[schema]["properties"])


def test_the_defaults_are_as_stated(daemon):
    defaults = {name: field["default"] for name, field in SCHEMAS["FitOptions"]["properties"].items()
                if "default" in field}
    request = ARCH | {"tolerance": 0.001}
    assert post(daemon, "/v1/fit", request | defaults).body == post(daemon, "/v1/fit", request).body


@pytest.mark.parametrize("body, headers, status, code", [
    ('{"curve":', {}, 400, "malformed"),
    (ARCH, {"Content-Type": "application/pdf"}, 415, "unsupported_media_type"),
    (ARCH | {"samples": 10**9}, {}, 413, "too_large"),
    (ARCH | {"id": 1, "tolerence": 1}, {}, 422, "invalid"),
    (ARCH | {"limits": {"max_length": 1}}, {}, 422, "limits_not_met"),
    (ARCH | {"timeout_ms": 1e-6}, {}, 504, "timeout"),
])
def test_errors(daemon, body, headers, status, code):
    assert post(daemon, "/v1/fit", body, headers, status).problem() == (status, code)


def test_a_missing_token(start_daemon, tmp_path):
    (tmp_path / "token").write_text("a-token-for-this-test")
    post(start_daemon("--token-file", tmp_path / "token"), "/v1/fit", ARCH, status=401)


def test_batches_with_failed_items(daemon):
    items = [ARCH | {"id": "a"}, {"id": 2}, ARCH | {"limits": {"max_length": 1}}]
    lines = post(daemon, "/v1/batch", "\n".join(map(json.dumps, items)), NDJSON).lines()
    assert ["error" in line for line in lines] == [False, True, True]
    assert post(daemon, "/v1/batch", {"items": items}).json() == {"results": lines}
    post(daemon, "/v1/batch", {"items": items, "defaults": {"tolerence": 1}}, status=422)


def test_the_life_of_a_job(daemon):
    key = {"Idempotency-Key": "spec"}
    address = post(daemon, "/v1/jobs", {"items": [ARCH, {}]}, key, 202).headers["Location"]
    post(daemon, "/v1/jobs", {"items": [ARCH]}, key, 409)
    wait_until(lambda: checked(daemon.get(address), "/v1/jobs/{id}", "get").json()["state"] == "done")
    for query, status in ("", 200), ("?from=x", 422):
        reply = daemon.get(f"{address}/results{query}")
        assert checked(reply, "/v1/jobs/{id}/results", "get").status == status
    assert checked(daemon.request("DELETE", address), "/v1/jobs/{id}", "delete").status == 204
    assert checked(daemon.get(address), "/v1/jobs/{id}", "get").status == 404
