"""Files for systems that the tests cannot run are checked by their own tools, and against the real daemon."""
import re
import subprocess

import pytest
import yaml

from support.daemon import BINARY, ROOT

DEPLOY = ROOT / "deploy"
HELP = subprocess.run([BINARY, "--help"], text=True, stdout=subprocess.PIPE, check=True).stdout
GRACE_SECONDS = int(re.search(r"--grace-period .*\((\d+)s\)", HELP)[1])


def documents(name):
    return list(yaml.safe_load_all((DEPLOY / name).read_text()))


@pytest.mark.parametrize("command", ["promtool check rules --lint-fatal prometheus/alerts.yaml",
                                     "promtool test rules prometheus/alerts_test.yaml",
                                     "haproxy -c -dW -f haproxy/haproxy.cfg -f haproxy/compose.cfg"])
def test_its_own_tool_accepts_it(command):
    subprocess.run(command.split(), cwd=DEPLOY, check=True)


def test_alerts_read_series_that_the_daemon_has(daemon):
    daemon.post("/v1/fit", (ROOT / "api/examples/inputs/rib.json").read_bytes())
    served = daemon.get("/metrics").body.decode()
    used = re.findall(r"(elastica_\w+)(?:\{(.*?)\})?", (DEPLOY / "prometheus/alerts.yaml").read_text())
    assert used
    for name, selector in used:
        series = re.search(rf"^{name}[{{ ].*", served, re.MULTILINE)
        assert series, name
        assert all(f'{label}="' in series[0] for label in re.findall(r"(\w+)=", selector)), selector


@pytest.mark.parametrize("name", ["compose.yaml", "kubernetes/deployment.yaml", "systemd/elasticad.service",
                                  "../Dockerfile"])
def test_variables_are_the_daemons(name):
    variables = re.findall(r"ELASTICA_(\w+)", (DEPLOY / name).read_text())
    assert variables
    assert [each for each in variables if f"--{each.lower().replace('_', '-')} " not in HELP] == []


def test_compose_waits_for_accepted_work():
    service = documents("compose.yaml")[0]["services"]["elasticad"]
    needed = int(service["environment"]["ELASTICA_DRAIN_DELAY"]) + GRACE_SECONDS
    assert int(service["stop_grace_period"].removesuffix("s")) > needed


def test_kubernetes_waits_for_accepted_work_and_probes_real_routes(daemon):
    pod = documents("kubernetes/deployment.yaml")[0]["spec"]["template"]["spec"]
    (container,) = pod["containers"]
    variables = {each["name"]: each.get("value") for each in container["env"]}
    assert pod["terminationGracePeriodSeconds"] > int(variables["ELASTICA_DRAIN_DELAY"]) + GRACE_SECONDS
    for probe in ("readinessProbe", "livenessProbe"):
        assert daemon.get(container[probe]["httpGet"]["path"]).status == 200


def test_workers_reach_their_cap_before_the_container_reaches_its_limit():
    service = documents("compose.yaml")[0]["services"]["elasticad"]
    (container,) = documents("kubernetes/deployment.yaml")[0]["spec"]["template"]["spec"]["containers"]
    variables = {each["name"]: each.get("value") for each in container["env"]}
    composed, limits = service["deploy"]["resources"]["limits"], container["resources"]["limits"]
    buffered = int(re.search(r"--max-buffered-bytes .*\((\d+)M\)", HELP)[1])
    for settings, cpus, memory in [(service["environment"], composed["cpus"], composed["memory"]),
                                   (variables, limits["cpu"], limits["memory"])]:
        workers = (int(cpus) + 1) * int(settings["ELASTICA_WORKER_MEMORY"].rstrip("M"))
        assert workers + buffered + 100 <= 1024 * int(re.fullmatch(r"(\d+)(g|Gi)", memory)[1])


def test_images_carry_the_version():
    version = subprocess.check_output([BINARY, "--version"], text=True).split()[1]
    assert documents("compose.yaml")[0]["services"]["elasticad"]["image"] == f"elastica:{version}"
    assert documents("kubernetes/kustomization.yaml")[0]["images"][0]["newTag"] == version
