"""Which web pages may call. The headers are those that browsers and proxies send."""
import pytest

from support.work import quick, quick_batch

TEXT = {"Content-Type": "text/plain"}  # which a page may POST with no preflight


def status_for(daemon, origin, host=None, **others):
    headers = {"Origin": origin} | ({"Host": host} if host else {})
    headers |= {name.replace("_", "-"): value for name, value in others.items()}
    return daemon.post("/v1/fit", quick(), headers).status


def test_a_foreign_page_starts_no_work(start_daemon):
    daemon = start_daemon()
    for route in ["/v1/jobs", "/v1/batch", "/v1/fit"]:
        refused = daemon.post(route, quick_batch(1), TEXT | {"Origin": "https://ads.example"})
        assert refused.problem() == (403, "forbidden") and "--cors-origin" in refused.json()["detail"]
    assert daemon.metric("elastica_solver_iterations_count") == 0
    assert daemon.post("/v1/jobs", quick_batch(1), TEXT).status == 202


@pytest.mark.parametrize("name", [
    "127.0.0.1:8080", "localhost:9000", "LOCALHOST", "[::1]:8080", "cad.localhost:1"])
def test_on_loopback_its_own_page_may_call_under_any_loopback_name(daemon, name):
    assert status_for(daemon, f"http://{name}", name) == 200


@pytest.mark.parametrize("name", [
    "rebound.example:8080", "localhost.example", "127.0.0.1.example", "notlocalhost", "127.100.100.1000"])
def test_on_loopback_another_name_is_foreign_though_it_leads_here(daemon, name):
    assert status_for(daemon, f"http://{name}", name) == 403
    assert status_for(daemon, f"http://{name}", name, Sec_Fetch_Site="same-origin") == 403
    assert daemon.get("/", {"Origin": f"http://{name}", "Host": name}).status == 200, "to show the refusal"


def test_another_port_or_a_local_file_is_foreign(daemon):
    for origin in ["http://127.0.0.1:1", "http://127.0.0.1", "null", "", "http://"]:
        assert status_for(daemon, origin) == 403, origin


def test_an_allowed_origin_may_call_and_read_the_count(start_daemon):
    daemon = start_daemon("--cors-origin", "https://tool.example")
    page = {"Origin": "https://tool.example", "Sec-Fetch-Site": "cross-site"}
    reply = daemon.post("/v1/batch", quick_batch(1), page)
    assert reply.status == 200 and "X-Elastica-Items" in reply.headers["Access-Control-Expose-Headers"]
    assert status_for(daemon, "https://other.example") == 403


def test_beyond_loopback_its_own_origin_is_the_name_that_it_was_called_by(start_daemon):
    daemon = start_daemon("--listen", "0.0.0.0:0")
    assert status_for(daemon, "http://cam.example:8080", "cam.example:8080") == 200
    assert status_for(daemon, "https://cam.example", "cam.example:443") == 200
    assert status_for(daemon, "http://cam.example", X_Forwarded_Host="cam.example") == 200
    assert status_for(daemon, "https://cam.example", Sec_Fetch_Site="same-origin") == 200
    assert status_for(daemon, "http://ads.example", "cam.example") == 403
    assert status_for(daemon, "http://cam.example", "cam.example", Sec_Fetch_Site="cross-site") == 403


def test_with_a_token_the_playground_works_behind_a_proxy_that_replaces_host(start_daemon, tmp_path):
    (tmp_path / "token").write_text("secret")
    daemon, page = start_daemon("--token-file", tmp_path / "token"), "http://cam.example"
    assert status_for(daemon, page) == 401, "at which the page asks for the token"
    assert status_for(daemon, page, Authorization="Bearer secret") == 200
    assert status_for(daemon, page, Authorization="Bearer secret", Sec_Fetch_Site="cross-site") == 403
    preflight = {"Origin": page, "Access-Control-Request-Method": "POST"}
    assert daemon.request("OPTIONS", "/v1/fit", headers=preflight).status == 403
