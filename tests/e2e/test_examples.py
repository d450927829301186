"""The sample inputs in api/examples."""
import pytest

from support.daemon import ROOT
from support.work import NDJSON

BATCH = ROOT / "api/examples/inputs/batch.ndjson"


def test_the_sample_batch_fits(daemon):
    results = daemon.post("/v1/batch", BATCH.read_bytes(), NDJSON).lines()
    assert [result["id"] for result in results if "error" not in result] == ["arch", "wave", "sheer", "seat"]


@pytest.mark.parametrize("file", sorted(set(BATCH.parent.iterdir()) - {BATCH}), ids=lambda file: file.name)
def test_each_sample_fits_with_no_warning(daemon, file):
    content = file.read_bytes()
    route = "surface" if b'"surface"' in content else "fit?tolerance=0.01"
    reply = daemon.post("/v1/cut" if b'"stock"' in content else f"/v1/{route}", content)
    assert reply.status == 200 and not reply.json().get("warnings"), reply
