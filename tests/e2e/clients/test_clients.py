"""The npm package and the wheel, held to the same behaviour."""
import ast
import concurrent.futures
import contextlib
import http.server
import json
import os
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from support.daemon import ROOT, wait_until
from support.packages import npm_project, python_environment, run
from support.spec import SPEC
from support.work import NDJSON, ndjson, quick

INPUTS = ROOT / "api/examples/inputs"
ITEMS = [quick(0), quick(1), {"id": "bad", "curve": 1}, quick(3, id="Spant ø")]
TOKEN = "an-example-token-for-this-test"
ENVIRONMENT = os.environ | {"no_proxy": "*"}
SINGLE_ROUTES = [path for path in SPEC["paths"] if re.fullmatch(r"/v1/(?!batch|jobs)\w+", path)]


class Client:
    def __init__(self, folder, program, script):
        self.folder = folder
        self.command = [program, shutil.copy(Path(__file__).with_name(script), folder)]

    def attempt(self, url, method, *args, key=None, settings=None, **options):
        """What came of a call: its `value`, or the `results` that it yielded, and any `error`."""
        call = {"url": url, "settings": settings or {}, "method": method, "args": args, "options": options,
                "key": key}
        text = json.dumps(call, default=lambda path: {"$path": str(path)})
        return json.loads(run(*self.command, cwd=self.folder, input=text, env=ENVIRONMENT))

    def __call__(self, *call, **more):
        outcome = self.attempt(*call, **more)
        assert "error" not in outcome, outcome
        return outcome.get("value", outcome["results"])


@pytest.fixture(scope="module", params=["npm", "wheel"])
def client(request, tmp_path_factory):
    if request.param == "npm":
        return Client(npm_project(tmp_path_factory.getbasetemp()), "node", "call.mjs")
    folder = python_environment(tmp_path_factory.getbasetemp())
    return Client(folder, folder / "bin/python", "call.py")


@pytest.fixture(scope="module")
def expected(daemon):
    return daemon.post("/v1/batch", ndjson(ITEMS), NDJSON).lines()


@contextlib.contextmanager
def faulty_proxy(daemon, spoil):
    """spoil(path, reply) changes a reply. As behind an HTTP/1.0 proxy, a body that is cut off looks whole."""
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            headers = {name: self.headers[name] for name in ("Content-Type", "Idempotency-Key")
                       if name in self.headers}
            reply = daemon.request(self.command, self.path, body or None, headers)
            spoil(self.path, reply)
            self.send_response(reply.status)
            for name in {"Content-Type", "X-Elastica-Items"} & set(reply.headers):
                self.send_header(name, reply.headers[name])
            self.end_headers()
            self.wfile.write(reply.body)

        do_GET = do_POST

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def cut_after_a_line_and_a_half(path, reply):
    if path.startswith("/v1/batch") or "/results" in path:
        reply.body = reply.body[:reply.body.find(b"\n") + 30]


@pytest.mark.parametrize("route", SINGLE_ROUTES)
def test_each_route_gives_the_services_answer(client, daemon, route):
    content = SPEC["paths"][route]["post"]["requestBody"]["content"]["application/json"]
    request = content.get("example") or next(iter(content["examples"].values()))["value"]
    assert client(daemon.url, route.removeprefix("/v1/"), request) == daemon.post(route, request).json()


def test_a_file_goes_with_its_options_and_comes_back_as_a_file(client, daemon):
    drawing = INPUTS / "paddle.svg"
    options = {"tolerance": 0.1, "limits": {"stable": True}, "id": "a&b +ø", "pieces": None}
    target = "/v1/fit?tolerance=0.1&limits.stable=true&id=a%26b%20%2B%C3%B8"
    assert client(daemon.url, "fit", drawing, **options) == daemon.post(target, drawing.read_bytes()).json()
    dxf = daemon.post(f"{target}&format=dxf", drawing.read_bytes()).body.decode()
    assert client(daemon.url + "/", "download", "fit", drawing, format="dxf", **options) == dxf
    swept = client(daemon.url, "surface", INPUTS / "panel.json", direction=[1, 0, 0], samples=0)
    assert swept["direction"] == [1, 0, 0]


def test_items_carry_files(client, daemon):
    files = [INPUTS / "paddle.svg", INPUTS / "rib.dxf"]
    results = client(daemon.url, "batch", [{"file": file} for file in files], tolerance=0.1)
    assert [result["paths"] for result in results] == [
        daemon.post("/v1/fit?tolerance=0.1", file.read_bytes()).json()["paths"] for file in files]


def test_the_manuals_example_runs(client, daemon):
    program, script = client.command
    language = "js" if program == "node" else "python"
    example = re.search(rf"```{language}\n(.*?)```", (ROOT / "docs/clients.md").read_text(), re.DOTALL)[1]
    file = Path(script).with_stem("example")
    file.write_text(example.replace("http://127.0.0.1:8080", daemon.url))
    drawing = Path(shutil.copy(INPUTS / "paddle.svg", client.folder))
    name, deviation = run(program, file, cwd=client.folder, env=ENVIRONMENT).split()
    assert name.startswith("paddle") and 0 < float(deviation) <= 0.1
    dxf = daemon.post("/v1/fit?tolerance=0.1&format=dxf", drawing.read_bytes()).body
    assert drawing.with_suffix(".dxf").read_bytes() == dxf


def test_the_daemons_own_routes(client, daemon, start_daemon):
    assert client(daemon.url, "health") is True and client(daemon.url, "ready") is True
    assert "elastica_http_requests_total" in client(daemon.url, "metrics")
    assert client(daemon.url, "openapi")["paths"].keys() == SPEC["paths"].keys()
    gone = start_daemon()
    gone.stop()
    assert client(gone.url, "ready") is False
    assert client.attempt(gone.url, "fit", quick(), settings={"tries": 2})["error"]["status"] == 0


def test_a_refusal_has_the_services_problem(client, daemon):
    request = quick(limits={"max_length": 1})
    problem = daemon.post("/v1/fit", request).json()
    assert client.attempt(daemon.url, "fit", request)["error"] == {
        "message": problem["detail"], "status": 422, "problem": problem}


def test_a_tolerance_that_is_no_number_is_not_dropped(client, daemon):
    assert "misuse" in client.attempt(daemon.url, "fit", quick(tolerance="$nan"))["error"]
    assert "misuse" in client.attempt(daemon.url, "fit", quick(), tolerance="$nan")["error"]


def test_it_sends_its_token(client, start_daemon, expected, tmp_path):
    (tmp_path / "token").write_text(TOKEN)
    guarded = start_daemon("--token-file", tmp_path / "token")
    assert client.attempt(guarded.url, "batch", ITEMS)["error"]["status"] == 401
    assert client(guarded.url, "batch", ITEMS, settings={"token": TOKEN + "\n"}) == expected


def test_it_waits_out_a_busy_daemon(client, start_daemon, expected):
    busy = start_daemon("--max-batches", 1)
    with concurrent.futures.ThreadPoolExecutor() as threads:
        with busy.socket() as unfinished:
            unfinished.sendall(b"POST /v1/batch HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n"
                               b"Expect: 100-continue\r\n\r\n")
            assert b" 100 " in unfinished.recv(99)
            assert client.attempt(busy.url, "batch", ITEMS, settings={"tries": 1})["error"]["status"] == 503
            waiting = threads.submit(client, busy.url, "batch", ITEMS)
            refusals = 'elastica_http_requests_total{route="/v1/batch",status="503"}'
            wait_until(lambda: busy.metric(refusals) >= 2)
        assert waiting.result() == expected


def test_a_cut_batch_is_resumed(client, daemon, expected):
    with faulty_proxy(daemon, cut_after_a_line_and_a_half) as url:
        assert client(url, "batch", ITEMS) == expected
        cut = client.attempt(url, "batch", ITEMS, settings={"tries": 1})
    assert cut["results"] == expected[:1] and "1 of 4" in cut["error"]["message"]


def test_a_batch_that_the_service_counts_otherwise_is_an_error(client, daemon):
    def miscount(path, reply):
        del reply.headers["X-Elastica-Items"]
        reply.headers["X-Elastica-Items"] = "3"

    with faulty_proxy(daemon, miscount) as url:
        outcome = client.attempt(url, "batch", ITEMS)
    assert outcome["results"] == [] and "counted 3" in outcome["error"]["message"]


def test_a_job_is_followed_resumed_and_deleted(client, daemon, expected):
    job = client(daemon.url, "submit_job", ITEMS, key="hull-7")["id"]
    assert client(daemon.url, "submit_job", ITEMS, key="hull-7")["id"] == job
    with faulty_proxy(daemon, cut_after_a_line_and_a_half) as url:
        assert client(url, "job_results", job, 0) == expected
    assert client(daemon.url, "job_results", job, 2) == expected[2:]
    assert client(daemon.url, "job", job)["failed"] == 1
    client(daemon.url, "delete_job", job)
    assert client.attempt(daemon.url, "job_results", job, 0)["error"]["status"] == 404


def test_a_submission_whose_answer_is_lost_makes_one_job(client, daemon):
    made = []

    def lose_the_first(path, reply):
        made.append(reply.json()["id"])
        if len(made) == 1:
            reply.status = 502

    with faulty_proxy(daemon, lose_the_first) as url:
        job = client(url, "submit_job", ITEMS)["id"]
    assert made == [job, job]


def test_the_packages_types_accept_a_right_program_and_refuse_a_wrong_one(tmp_path_factory):
    folder = npm_project(tmp_path_factory.getbasetemp())
    (folder / "use.ts").write_text("""import {Elastica, itemFile} from 'elastica-client';
        const service = new Elastica('http://127.0.0.1:8080');
        const answer = await service.fit({curve: {type: 'svg_path', d: 'M0 0L1 1'}, tolerance: 1});
        export const length: number = answer.paths[0].pieces[0].length;
        export const wrong: string = answer.paths[0].closed;
        await service.fit({curve: {type: 'svg_path', d: ''}, ends: 'loose'});
        service.batch([{id: 1, file: await itemFile(new Blob([]))}, {points: [[0, 0], [1, 1]]}]);
        export const blocks = (await service.cut(new Uint8Array(), {tolerance: 1})).blocks.length;""")
    flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "--skipDefaultLibCheck"]
    report = subprocess.run([ROOT / "node_modules/.bin/tsc", *flags, "use.ts"], cwd=folder, text=True,
                            capture_output=True).stdout
    assert re.findall(r"^(\S+)\((\d+),", report, re.MULTILINE) == [("use.ts", "5"), ("use.ts", "6")], report


def test_the_wheel_is_written_in_python_3_9_on_the_standard_library():
    modules = [ast.parse(file.read_text(), feature_version=(3, 9))
               for file in (ROOT / "api/clients/python/elastica_client").glob("*.py")]
    nodes = [node for module in modules for node in ast.walk(module)]
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
    assert names and {name.partition(".")[0] for name in names} <= sys.stdlib_module_names
