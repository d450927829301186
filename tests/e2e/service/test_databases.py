"""Naming the database, standbys, and `elasticad jobs`."""
import os
import re
import subprocess
import time
from contextlib import closing

import pytest

from support.daemon import BINARY, wait_until
from support.postgres import Postgres
from support.work import NDJSON, endless, ndjson, quick, quick_batch


def run(*arguments, **variables):
    return subprocess.run([BINARY, *map(str, arguments)], text=True, capture_output=True, timeout=60,
                          env=os.environ | variables)


def submit(daemon, body, headers=NDJSON):
    return daemon.post("/v1/jobs", body, headers).json()["id"]


def progress(daemon, job):
    return daemon.get(f"/v1/jobs/{job}").json()


def test_a_libpq_string_is_postgres(start_daemon, postgres, tmp_path):
    url = postgres.new_database()
    name = url.rpartition("/")[2]
    location = f" user = elastica host=127.0.0.1 port={postgres.port} dbname={name} password='a b/c'"
    (tmp_path / "here").mkdir()
    job = submit(start_daemon("--database", location, cwd=tmp_path / "here"), quick_batch(1))
    assert postgres.sql(url, "SELECT id FROM elastica_jobs") == job
    assert not list((tmp_path / "here").iterdir())


@pytest.mark.parametrize("location", [
    "postgres://me:s3cret/s3cret@127.0.0.1/jobs", "postgres://me:1/s3cret@127.0.0.1/jobs",
    "postgres://me:s3cret@s3cret@127.0.0.1/jobs", "postgres://me:s3cret@x/s3cret@127.0.0.1/jobs",
    "postgres://me:s3cret/?s3cret@127.0.0.1/jobs", "postgres://me:s3cret%zz@127.0.0.1/jobs",
    "host=127.0.0.1 password=s3cret s3cret", "hots=127.0.0.1 password=s3cret",
    "host=127.0.0.1;password=s3cret", "Server=127.0.0.1;Pwd=s3cret",
    "postgres:/me:s3cret@127.0.0.1/jobs", "me:s3cret@127.0.0.1/jobs"])
def test_a_location_that_would_be_misread_is_refused_and_not_quoted(location, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for command in [["jobs", "list"], ["--listen", "127.0.0.1:0"]]:
        refused = run(*command, ELASTICA_DATABASE=location)
        assert (refused.returncode, "cannot use --database" in refused.stderr) == (1, True)
        assert "s3cret" not in refused.stderr + refused.stdout
    assert not list(tmp_path.iterdir())


def test_odd_but_sound_locations_work(start_daemon, postgres, tmp_path):
    url = postgres.new_database()
    for location in [url.replace("elastica@", "elastica:a%2Fb%40c@"), f"{url}?application_name=me@work",
                     "shift=night.db", "./host=a.db"]:
        daemon = start_daemon("--database", location, cwd=tmp_path)
        assert daemon.post("/v1/jobs", b"{}").status == 202, location


def test_a_job_goes_on_through_a_promotion_and_a_standby_is_never_up(start_daemon):
    body = ndjson(endless(timeout_ms=200) if number % 100 == 99 else quick(number) for number in range(600))
    with closing(Postgres()) as primary:
        start_daemon("--database", primary.url("postgres")).get("/v1/jobs/" + "0" * 32)  # makes the schema
        with closing(Postgres(standby_of=primary)) as standby:
            for query in ["", "?target_session_attrs=any"]:
                reader = start_daemon("--database", standby.url("postgres") + query, "--workers", 1)
                wait_until(lambda: reader.log(event="database_failed"))
                time.sleep(1.2)  # two more of its visits
                assert (reader.metric("elastica_database_up"), reader.stop()) == (0, 0)
                assert not reader.log(event="database_recovered")

            both = f"postgres://elastica@127.0.0.1:{standby.port},127.0.0.1:{primary.port}/postgres"
            daemon = start_daemon("--database", both, "--job-lease", "500ms")
            job = submit(daemon, body + ndjson([endless(timeout_ms=3000)]))
            copy = standby.url("postgres")
            wait_until(lambda: standby.sql(copy, "SELECT done > 0 FROM elastica_jobs") == "t")
            primary.stop()
            assert daemon.get(f"/v1/jobs/{job}").status == 503
            assert standby.sql(copy, "SELECT done < total, pg_promote() FROM elastica_jobs") == "t|t"
            wait_until(lambda: progress(daemon, job).get("state") == "done")
            results = daemon.get(f"/v1/jobs/{job}/results").lines()
            wait_until(lambda: daemon.metric("elastica_database_up") == 1)
    assert [result["index"] for result in results] == list(range(601))
    fitted = [result["id"] for result in results if "paths" in result]
    assert fitted == [n for n in range(600) if n % 100 != 99]


def test_an_operator_lists_and_cancels_jobs_whose_ids_are_lost(start_daemon, location):
    daemon = start_daemon("--database", location)
    done = submit(daemon, quick_batch(2) + b"{}", NDJSON | {"Idempotency-Key": "night run"})
    wait_until(lambda: progress(daemon, done)["state"] == "done")
    running = submit(daemon, ndjson([endless()]))
    wait_until(lambda: daemon.metric("elastica_workers_busy"))

    moment = r"20\d\d-\d\d-\d\dT\d\d:\d\d:\d\dZ"
    assert re.fullmatch(rf"ID .*\n{done} +done +3 +3 +1 +\d+ +{moment} +{moment} +night run\n"
                        rf"{running} +running +1 +0 +0 +\d+ +{moment} +- +-\n",
                        run("jobs", "list", "--database", location).stdout)
    cancelled = run("jobs", "cancel", "0" * 32, f"/v1/jobs/{running}", ELASTICA_DATABASE=str(location))
    assert (cancelled.returncode, cancelled.stdout) == (1, f"cancelled {running}\n")
    assert "no job 0000" in cancelled.stderr
    wait_until(lambda: daemon.metric("elastica_workers_busy") == 0)
    assert (daemon.get(f"/v1/jobs/{running}").status, daemon.stop()) == (404, 0)
    assert run("jobs", "cancel", f"--database={location}", done).returncode == 0
    assert len(run("jobs", "list", "--database", location).stdout.splitlines()) == 1


def test_the_jobs_command_finds_the_default_database_and_makes_none(daemon, postgres, tmp_path):
    assert submit(daemon, quick_batch(1)) in run("jobs", "list", XDG_STATE_HOME=str(daemon.folder)).stdout
    url = postgres.new_database()
    for location in [tmp_path / "typo/jobs.db", url]:
        missing = run("jobs", "list", "--database", location)
        assert (missing.returncode, missing.stdout, "--database" in missing.stderr) == (1, "", True)
    assert not list(tmp_path.iterdir()) and "elastica_jobs" not in postgres.schema(url)
    for words in ["", "stop", "cancel", "cancel 12", "list all", "list --database", "list --all"]:
        assert run("jobs", *words.split()).returncode == 2, words


def test_help_version_and_serve_are_words_too(start_daemon):
    for words, flags in [("help", "--help"), ("version", "--version"), ("help fit", "fit --help"),
                         ("help jobs", "jobs --help"), ("help serve", "--help"), ("help help", "--help")]:
        assert run(*words.split()).stdout == run(*flags.split()).stdout != "", words
    assert run("help", "nothing").returncode == 2
    assert len(start_daemon("serve", "--workers", 1).workers()) == 1
