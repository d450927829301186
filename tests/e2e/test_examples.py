"""The sample inputs in api/examples."""
import pytest

from support.daemon import ROOT
from support.work import NDJSON

BATCH = ROOT / "api/examples/inputs/batch.ndjson"
MODEL = BATCH.with_name("mould.step")
SAMPLES = sorted(set(BATCH.parent.iterdir()) - {BATCH, MODEL})


def test_the_sample_batch_fits(daemon):
    results = daemon.post("/v1/batch", BATCH.read_bytes(), NDJSON).lines()
    assert [result["id"] for result in results if "error" not in result] == ["arch", "wave", "sheer", "seat"]


def test_the_sample_model_is_cut(daemon):
    options = "tolerance=1&blade.lengths=700,1100,1500&stock.keep=0,0,-1&stock.max_size=1200,1000,600"
    reply = daemon.post(f"/v1/cut?{options}&samples=0", MODEL.read_bytes())
    assert reply.status == 200 and reply.json()["max_deviation"] <= 1, reply


@pytest.mark.parametrize("file", SAMPLES, ids=lambda file: file.name)
def test_each_sample_fits_with_no_warning(daemon, file):
    content = file.read_bytes()
    route = "surface" if b'"surface"' in content else "fit?tolerance=0.01"
    reply = daemon.post("/v1/cut" if b'"stock"' in content else f"/v1/{route}", content)
    assert reply.status == 200 and not reply.json().get("warnings"), reply
