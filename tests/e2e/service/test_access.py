"""The token and CORS."""
import pytest

from support.daemon import wait_until
from support.work import quick

TOKEN = "correct-horse-battery"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
TOOL = {"Origin": "https://tool.example"}
PREFLIGHT = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}


@pytest.fixture
def guarded(start_daemon, tmp_path):
    (tmp_path / "token").write_bytes(b"\xef\xbb\xbf" + TOKEN.encode() + b"\r\n")  # as Notepad saves it
    return start_daemon("--token-file", tmp_path / "token",
                        "--cors-origin", TOOL["Origin"], "--cors-origin", "null")


def test_the_token_guards_the_api_and_nothing_else(guarded):
    for offer in ["", "Bearer", TOKEN, f"Basic {TOKEN}", f"Bearer {TOKEN[:-1]}", f"Bearer {TOKEN}x"]:
        refused = guarded.post("/v1/fit", quick(), {"Authorization": offer})
        assert refused.problem() == (401, "unauthorized"), offer
        assert refused.headers["WWW-Authenticate"].startswith("Bearer")
    for line in ["POST /v1/batch", "POST /v1/jobs", "DELETE /v1/jobs/1", "GET /v1/unknown"]:
        assert guarded.request(*line.split()).status == 401, line
    assert guarded.post("/v1/batch", b" " * 5_000_000).status == 401

    assert guarded.post("/v1/fit", quick(), BEARER).status == 200
    assert guarded.post("/v1/fit", quick(), {"Authorization": f"bearer  {TOKEN}"}).status == 200
    for path in ["/", "/health", "/ready", "/metrics", "/openapi.yaml"]:
        assert guarded.get(path).status == 200, path
    assert guarded.stop() == 0
    assert TOKEN[:-1] not in guarded.stderr() + guarded.stdout()


def test_only_the_named_origins_may_call(guarded):
    preflight = guarded.request("OPTIONS", "/v1/fit", headers=TOOL | PREFLIGHT)
    assert (preflight.status, preflight.headers["Access-Control-Allow-Origin"]) == (204, TOOL["Origin"])
    assert "POST" in preflight.headers["Access-Control-Allow-Methods"]
    assert "authorization" in preflight.headers["Access-Control-Allow-Headers"]

    for headers in [TOOL | BEARER, TOOL, {"Origin": "null"}]:
        reply = guarded.post("/v1/fit", quick(), headers)
        assert reply.headers["Access-Control-Allow-Origin"] == headers["Origin"]
        assert "Origin" in reply.headers.get_all("Vary")
        assert "X-Request-Id" in reply.headers["Access-Control-Expose-Headers"]

    for origin in ["https://tool.example.org", "http://tool.example", "https://tool.exampl"]:
        reply = guarded.request("OPTIONS", "/v1/fit", headers={"Origin": origin} | PREFLIGHT)
        assert not [name for name in reply.headers if name.startswith("Access-Control")], origin


def test_no_origin_may_call_by_default_and_any_with_a_star(daemon, start_daemon):
    assert daemon.post("/v1/fit", quick(), TOOL).headers["Access-Control-Allow-Origin"] is None
    anyone = start_daemon(env={"ELASTICA_CORS_ORIGIN": "*"})
    assert anyone.post("/v1/fit", quick(), TOOL).headers["Access-Control-Allow-Origin"] == "*"


def test_listening_beyond_loopback_with_no_token_warns(daemon, start_daemon):
    exposed = start_daemon("--listen", "0.0.0.0:0")
    assert "--token-file" in wait_until(lambda: exposed.log(level="warning"))[0]["message"]
    assert not daemon.log(level="warning")
