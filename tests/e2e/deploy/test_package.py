"""What is shipped, unpacked away from the checkout and used from there."""
import json
import os
import re
import shlex
import shutil
import subprocess

import pytest

from support import manual
from support.daemon import BINARY, ROOT, wait_until
from support.moulds import SHOP
from support.work import NDJSON, quick_batch

EXAMPLES = ROOT / "api/examples"


def run(*command, cwd="/", **variables):
    done = subprocess.run(command, cwd=cwd, env=os.environ | variables, text=True, capture_output=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def deb(tmp_path_factory):
    folder = tmp_path_factory.mktemp("deb")
    run("cpack", "-B", folder, cwd=BINARY.parent)
    (file,) = folder.glob("elastica_*.deb")
    return file


@pytest.fixture(scope="module", params=["deb", "cmake --install"])
def prefix(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    if request.param == "deb":
        for file in request.getfixturevalue("deb").parent.glob("*.deb"):
            run("dpkg-deb", "--extract", file, folder)
        return folder / "usr"
    run("cmake", "--install", BINARY.parent, "--prefix", folder)
    return folder


@pytest.fixture(scope="module")
def library(prefix):
    (file,) = prefix.glob("lib*/**/libelastica.so.1")
    return file


@pytest.fixture(scope="module")
def rib_line(daemon):
    """What fit_bezier.c must print: the daemon's figures for the same curve."""
    answer = daemon.post("/v1/fit", (EXAMPLES / "inputs/rib.json").read_bytes()).json()
    return f"length {answer['paths'][0]['pieces'][0]['length']:.6f}, within {answer['max_deviation']:.6f}\n"


def test_the_deb_depends_on_libraries_alone(deb):
    depends = run("dpkg-deb", "--field", deb, "Depends")
    assert "libmicrohttpd" in depends and "ipopt" in depends and "-dev" not in depends


def test_opencascade_comes_with_a_package_of_its_own(deb):
    (cad,) = deb.parent.glob("elastica-cad_*.deb")
    assert "occt" in run("dpkg-deb", "--field", cad, "Depends")
    assert "occt" not in run("dpkg-deb", "--field", deb, "Depends")
    assert "elasticad-cad" not in run("dpkg-deb", "--contents", deb)


def test_the_installed_daemon_reads_step(prefix, start_daemon):
    installed = start_daemon(binary=prefix / "bin/elasticad", cwd="/")
    assert installed.post(f"/v1/cut?{SHOP}", (EXAMPLES / "inputs/mould.step").read_bytes()).json()["blocks"]


def test_the_installed_daemon_serves_and_fits(prefix, start_daemon):
    program, drawing = prefix / "bin/elasticad", EXAMPLES / "inputs/paddle.svg"
    installed = start_daemon(binary=program, cwd="/")
    reply = installed.post("/v1/fit?tolerance=0.1", drawing.read_bytes())
    assert 0 < reply.json()["max_deviation"] <= 0.1
    assert json.loads(run(program, "fit", drawing, "--tolerance", "0.1")) == reply.json()
    assert [installed.get(path).status for path in ("/", "/playground/main.js", "/openapi.yaml")] == [200] * 3


def test_the_installed_manual_has_no_dead_link(prefix):
    root = prefix / "share/doc/elastica"
    assert len(manual.pages(root)) == len(manual.pages(ROOT))
    assert manual.dead_links(root) == []


@pytest.mark.parametrize("page", ["docs/tutorial.md", "docs/api.md"])
def test_the_installed_manuals_commands_work(page, prefix, start_daemon, tmp_path):
    root = prefix / "share/doc/elastica"
    manual.type_commands(root / page, root, tmp_path, prefix / "bin/elasticad", start_daemon)


@pytest.mark.parametrize("package, program", [("elastica", "elasticad"), ("elastica-cad", "elasticad-cad")])
def test_the_copyright_file_names_each_linked_library(package, program, prefix):
    text = (prefix / "share/doc" / package / "copyright").read_text()
    linked = re.findall(r"NEEDED.*\[(lib[\w+]+)\.so", run("readelf", "--dynamic", prefix / "bin" / program))
    assert "libc" in linked
    assert set(linked) - set(re.findall(r"lib[\w+]+", text)) == set()


def test_nothing_points_into_the_checkout(prefix, library):
    for file in (prefix / "bin/elasticad", library):
        assert not re.search("RPATH|RUNPATH", run("readelf", "--dynamic", file))
    for file in [*prefix.rglob("*.pc"), *prefix.rglob("*.cmake")]:
        assert str(ROOT) not in file.read_text()


def test_the_library_exports_its_header_and_no_more(prefix, library):
    header = run("cc", "-E", "-P", prefix / "include/elastica/elastica.h")
    declared = set(re.findall(r"\b(elastica_\w+)\([^;{]*\);", header))
    exported = set(re.findall(r" [^A] (\w+)", run("nm", "--dynamic", "--defined-only", library)))
    assert "elastica_fit" in exported and exported == declared
    assert "soname: [libelastica.so.1]" in run("readelf", "--dynamic", library)


def test_a_program_builds_with_pkg_config(library, rib_line, tmp_path):
    flags = run("pkg-config", "--cflags", "--libs", "elastica", PKG_CONFIG_PATH=library.parent / "pkgconfig")
    run("cc", "-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Werror", EXAMPLES / "fit_bezier.c",
        *shlex.split(flags), cwd=tmp_path)
    assert run(tmp_path / "a.out", LD_LIBRARY_PATH=library.parent) == rib_line


def test_a_program_builds_with_cmake(prefix, rib_line, tmp_path):
    shutil.copy(EXAMPLES / "fit_bezier.c", tmp_path)
    (tmp_path / "CMakeLists.txt").write_text("""
        cmake_minimum_required(VERSION 3.20)
        project(user C)
        find_package(elastica 1.0 REQUIRED)
        add_executable(user fit_bezier.c)
        target_link_libraries(user PRIVATE elastica::elastica)""")
    run("cmake", "-G", "Ninja", "-B", "out", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=tmp_path)
    run("cmake", "--build", "out", cwd=tmp_path)
    assert run(tmp_path / "out/user") == rib_line


def test_the_man_page_has_an_entry_for_every_flag(prefix):
    page = prefix / "share/man/man1/elasticad.1"
    shown = subprocess.run(["groff", "-man", "-ww", "-Tutf8", "-P-cbu", page], text=True, capture_output=True)
    assert shown.stderr == ""
    flag = r"(?:-\w, )?(--[\w.-]+)"
    helps = "".join(run(BINARY, *command, "--help") for command in [[], ["fit"], ["surface"], ["cut"]])
    entries = re.findall(rf"\.TP\n\.B {flag}", page.read_text().replace("\\-", "-"))
    assert "--tolerance" in entries and entries == re.findall(rf"\n  {flag}", helps)


def test_the_unit_allows_every_system_call_that_the_daemon_makes(start_daemon, postgres, tmp_path):
    def calls_in(name):
        if not name.startswith("@"):
            return {name}
        members = re.findall(r"^ +([@\w-]+)$", run("systemd-analyze", "syscall-filter", name), re.MULTILINE)
        return set().union(*map(calls_in, members))

    unit = (ROOT / "deploy/systemd/elasticad.service").read_text()
    allowed, denied = (calls_in(re.search(f"SystemCallFilter={sign}(@.*)", unit)[1]) for sign in ["", "~"])
    for flags in [[], ["--database", postgres.new_database()]]:
        trace = tmp_path / f"trace-{len(flags)}"
        traced = start_daemon(*flags, prefix=["strace", "-Dfq", "-o", trace])
        body = quick_batch(500) + quick_batch(1, method="ipopt")
        job = traced.post("/v1/jobs", body, NDJSON).headers["Location"]
        wait_until(lambda: traced.get(job).json()["state"] == "done")
        if not flags:
            assert traced.post(f"/v1/cut?{SHOP.replace('tolerance=1', 'tolerance=20')}",
                               (EXAMPLES / "inputs/mould.step").read_bytes()).status == 200
        assert traced.get("/metrics").status == 200 and traced.stop() == 0
        wait_until(lambda: re.search(rf"^{traced.pid} +\+\+\+ exited", trace.read_text(), re.MULTILINE))
        made = set(re.findall(r"^\d+ +(\w+)\(", trace.read_text(), re.MULTILINE))
        made.discard("fchown")  # SQLite's, and only as root
        assert "memfd_create" in made and made - (allowed - denied) == set()


def test_systemd_accepts_the_unit_and_rates_it_hardened(prefix, tmp_path):
    text = (prefix / "lib/systemd/system/elasticad.service").read_text()
    unit = tmp_path / "elasticad.service"
    unit.write_text(text.replace("ExecStart=", f"ExecStart={prefix}/bin/"))
    checked = subprocess.run(["systemd-analyze", "verify", "--man=no", unit], text=True, capture_output=True)
    assert checked.returncode == 0 and "elasticad" not in checked.stderr, checked.stderr
    run("systemd-analyze", "security", "--offline=true", "--threshold=20", unit)
