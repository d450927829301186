"""Files that come in forms, in items, or bare to a batch. Each gives the bytes of the plain request."""
import io
import json
import struct
import subprocess

import ezdxf
import pytest

from support import spec
from support.daemon import ROOT, wait_until
from support.forms import file_item, form
from support.work import NDJSON, ndjson, quick, quick_batch

INPUTS = ROOT / "api/examples/inputs"
DRAWINGS = [INPUTS / name for name in ["rib.dxf", "paddle.svg", "naca2412.dat"]]
RIB, PADDLE = DRAWINGS[0].read_bytes(), DRAWINGS[1].read_bytes()
OPTIONS = "method=fast&tolerance=0.5&samples=0"
AS_MEMBERS = {"method": "fast", "tolerance": 0.5, "samples": 0}


def curl(daemon, path, *arguments):
    return subprocess.check_output(["curl", "-s", daemon.url + path, *map(str, arguments)])


def plain_answer(daemon, content, query=OPTIONS):
    reply = daemon.post(f"/v1/fit?{query}", content)
    assert reply.status == 200, reply
    return reply.json()


def job_results(daemon, submitted):
    job = f"/v1/jobs/{submitted['id']}"
    wait_until(lambda: daemon.get(job).json()["state"] == "done")
    return daemon.get(f"{job}/results").lines()


def two_layers():
    drawing, text = ezdxf.new(), io.StringIO()
    drawing.modelspace().add_line((0, 0), (1, 0), {"layer": "CUT"})
    drawing.modelspace().add_line((0, 5), (1, 5), {"layer": "Notes"})
    drawing.write(text)
    return text.getvalue().encode()


@pytest.mark.parametrize("path", DRAWINGS, ids=lambda path: path.suffix)
def test_curl_s_form_gives_the_bytes_of_the_bare_file(daemon, path):
    bare = daemon.post(f"/v1/fit?{OPTIONS}&format=svg", path.read_bytes())
    assert bare.status == 200
    assert curl(daemon, "/v1/fit?method=fast&samples=0", "-F", "tolerance=0.5", "-F", f"file=@{path}",
                "-F", "format=svg") == bare.body


def test_a_form_may_hold_a_json_request_for_any_route(daemon):
    request = json.dumps({"params": {"k": 0.7, "s0": 0, "ell": 3, "scale": 10, "phi": 0, "x0": 0, "y0": 0}})
    wrapped = daemon.post("/v1/evaluate", *form(("file", request, "a.json"), ("samples", 3)))
    assert (wrapped.status, wrapped.body) == (200, daemon.post("/v1/evaluate?samples=3", request).body)
    twice = daemon.post("/v1/fit", *form(("file", json.dumps(file_item(RIB, id="x", **AS_MEMBERS)))))
    assert twice.json() == plain_answer(daemon, RIB) | {"id": "x"}


def test_a_form_s_faults_are_named(daemon):
    for route, parts, words in [
            ("fit", [("file", RIB, "a"), ("file", RIB, "b")], "/v1/batch"),
            ("fit", [("file", RIB, "a"), ("tolerence", 1)], "did you mean"),
            ("jobs", [("file", RIB, "a"), ("tolerence", 1)], "did you mean"),
            ("jobs", [("drawing", RIB, "a")], "name that part"),
            ("jobs", [("file", '{"items": []}', "a"), ("file", RIB, "b")], "the only one"),
            ("jobs", [("file", RIB, "a"), ("file", '{"items": []}', "b")], "the only one")]:
        refused = daemon.post(f"/v1/{route}", *form(*parts))
        assert refused.problem() == (422, "invalid") and words in refused.json()["detail"], refused
    body, headers = form(("file", RIB, "a"))
    assert daemon.post("/v1/jobs", body[:-20], headers).problem() == (400, "malformed")


def test_a_folder_of_drawings_is_a_job_with_an_item_for_each(daemon):
    uploads = [word for path in DRAWINGS for word in ("-F", f"file=@{path}")]
    submitted = json.loads(curl(daemon, "/v1/jobs?method=fast&samples=0", *uploads, "-F", "tolerance=0.5"))
    assert job_results(daemon, submitted) == [
        plain_answer(daemon, path.read_bytes()) | {"index": index, "id": path.name}
        for index, path in enumerate(DRAWINGS)]


@pytest.mark.parametrize("headers", [{}, {"Content-Type": "image/vnd.dxf"}, NDJSON])
def test_a_bare_drawing_is_a_job_of_one_item(daemon, headers):
    submitted = daemon.post(f"/v1/jobs?{OPTIONS}", RIB, headers).json()
    assert job_results(daemon, submitted) == [plain_answer(daemon, RIB) | {"index": 0}]


def test_a_form_s_batch_is_that_batch(daemon):
    lines, envelope = quick_batch(300), {"defaults": {"samples": 2}, "items": [quick(samples=None)]}
    assert daemon.post("/v1/batch", *form(("file", lines, "a"))).body == daemon.post("/v1/batch", lines).body
    assert daemon.post("/v1/batch", *form(("file", json.dumps(envelope)))).body == daemon.post(
        "/v1/batch", envelope).body


def test_each_file_of_a_form_is_read_as_it_was_saved_and_fails_alone(start_daemon):
    daemon = start_daemon("--max-body-bytes", len(PADDLE.decode().encode("utf-16")))
    files = {"wide.svg": PADDLE.decode().encode("utf-16"), "indented.json": json.dumps(quick(7), indent=2),
             "empty.dxf": b"", "photo.png": b"\x89PNG\r\n\x1a\n\0", "large.svg": PADDLE * 3,
             "lines": b"oops\n" + quick_batch(1)}
    reply = daemon.post(f"/v1/batch?{OPTIONS}", *form(*[("file", files[name], name) for name in files]))
    assert reply.headers["X-Elastica-Items"] == "7"
    assert [(result["id"], result.get("error", {}).get("code")) for result in reply.lines()] == [
        ("wide.svg", None), (7, None), ("empty.dxf", "invalid"), ("photo.png", "unsupported_media_type"),
        ("large.svg", "too_large"), (None, "malformed"), (0, None)]


def test_an_item_carries_a_file_as_text_or_base64_and_is_also_a_request(daemon):
    latin = '<?xml version="1.0" encoding="ISO-8859-1"?><svg><path id="r\u00f8r" d="M0 0H9"/></svg>'
    data_url = {"base64": "data:image/vnd.dxf;base64," + file_item(RIB)["file"]["base64"]}
    items = [file_item(RIB), {"file": {"text": RIB.decode()}}, {"file": data_url}, {"file": {"text": latin}}]
    results = daemon.post(f"/v1/batch?{OPTIONS}", ndjson(items)).lines()
    assert [result.pop("index") for result in results] == [0, 1, 2, 3]
    assert results == [plain_answer(daemon, RIB)] * 3 + [plain_answer(daemon, latin.encode("latin-1"))]
    assert daemon.post("/v1/fit", file_item(RIB, **AS_MEMBERS)).json() == results[0]


def test_layers_are_an_item_s_own_or_the_batch_s_where_they_apply(daemon):
    drawing, table = two_layers(), b"0 0\n1 1\n2 0\n"
    items = [file_item(drawing), file_item(drawing, layer=["Notes"]), file_item(table), quick()]
    by_query = daemon.post("/v1/batch?layer=CUT", {"items": items}).json()["results"]
    assert [[path["name"] for path in result["paths"]] for result in by_query] == [
        ["CUT"], ["Notes"], [None], [None]]
    assert job_results(daemon, daemon.post("/v1/jobs", {"defaults": {"layer": "CUT"}, "items": items}).json()
                       ) == by_query


@pytest.mark.parametrize("item, pointer", [
    ({"file": "rib.dxf"}, "/file"), ({"file": {}}, "/file"), ({"file": {"text": ""}}, "/file"),
    ({"file": {"base64": "a-b_"}}, "/file/base64"), ({"file": {"base64": "QUJDR"}}, "/file/base64"),
    ({"file": {"text": json.dumps(quick())}}, "/file"), (file_item(RIB, layer=[1]), "/layer/0"),
    (file_item(RIB, direction="u"), "/direction"), (file_item(RIB, curve={}), "/curve")])
def test_a_bad_file_item_names_its_field(daemon, item, pointer):
    [result] = daemon.post("/v1/batch", ndjson([item | {"id": "x"}])).lines()
    assert (result["id"], result["error"]["code"], result["error"]["pointer"]) == ("x", "invalid", pointer)


@pytest.mark.parametrize("route", ["/v1/fit", "/v1/jobs"])
@pytest.mark.parametrize("name", ["rib.dxf", "naca2412.dat"])
def test_a_file_that_curl_d_has_flattened_gets_a_hint(daemon, route, name):
    assert "--data-binary @FILE" in json.loads(curl(daemon, route, "-d", f"@{INPUTS / name}"))["detail"]


def test_requests_are_told_apart_when_flattened_or_indented(daemon, tmp_path):
    items = [quick(number, id="}{") for number in range(60)]
    expected = daemon.post("/v1/batch", ndjson(items), NDJSON).body
    (tmp_path / "batch").write_bytes(ndjson(items))
    assert curl(daemon, "/v1/batch", "-d", f"@{tmp_path / 'batch'}") == expected
    assert daemon.post("/v1/batch", "\n".join(json.dumps(item, indent=1) for item in items)).body == expected
    assert "curl" not in json.loads(curl(daemon, "/v1/fit", "-d", '{"curve":'))["detail"]


def test_a_drawing_with_stock_is_cut_and_so_is_any_model(daemon):
    profile = b"0 0\n100 20\n200 25\n300 20\n400 0\n"
    query = "tolerance=1&blade.length=700&stock.keep=0,-1&stock.max_size=600,600,600&stock.depth=100"
    alone = daemon.post(f"/v1/cut?{query}", profile)
    assert alone.status == 200
    assert daemon.post(f"/v1/cut?{query}", *form(("file", profile))).body == alone.body
    assert daemon.post(f"/v1/batch?{query}", profile).lines() == [alone.json() | {"index": 0}]

    triangle = struct.pack("<12fH", 0, 0, 1, 0, 0, 0, 99, 0, 0, 0, 99, 0, 0)
    model = b"{exported}".ljust(80) + struct.pack("<I", 100) + triangle * 100  # a header may say anything
    for content in [model, b"v 0 0 0\nv 99 0 0\nv 0 99 0\nf 1 2 3\n"]:
        [result] = job_results(daemon, daemon.post("/v1/jobs", content).json())
        assert result["error"] == daemon.post("/v1/cut", content).json(), "which asks for a tolerance"


def test_files_in_items_are_as_the_spec_says(daemon):
    batch = {"defaults": {"layer": "CUT", "units": "mm"}, "items": [file_item(two_layers(), heal=0, id=1)]}
    spec.validate(batch, spec.SCHEMAS["BatchRequest"])
    assert spec.post(daemon, "/v1/batch", batch).json()["results"][0]["units"] == "mm"
    spec.post(daemon, "/v1/batch", batch, {"Origin": "https://ads.example"}, 403)
