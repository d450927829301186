"""Stored jobs. Each test that takes `database` runs on SQLite and on PostgreSQL."""
import re
import resource
import signal
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from support.daemon import wait_until
from support.work import NDJSON, endless, ndjson, quick, quick_batch

pytestmark = pytest.mark.threads
STORED_FORMATS = Path(__file__).with_name("stored_formats")


class Database:
    def __init__(self, kind, location, run_sql):
        self.kind, self.location, self.sql = kind, location, run_sql


def sqlite_at(path):
    def run_sql(statements):
        with closing(sqlite3.connect(path, timeout=60)) as connection:
            if statements.startswith("SELECT"):
                return "\n".join("|".join(map(str, row)) for row in connection.execute(statements))
            connection.executescript(statements)

    return Database("sqlite", path, run_sql)


@pytest.fixture(params=["sqlite", "postgres"])
def database(request, tmp_path):
    if request.param == "sqlite":
        return sqlite_at(tmp_path / "jobs.db")
    server = request.getfixturevalue("postgres")
    made = Database("postgres", server.new_database(), lambda text: server.sql(made.location, text))
    return made


@pytest.fixture
def start(start_daemon, database):
    return lambda *flags: start_daemon("--database", database.location, "--job-lease", "500ms", *flags)


@pytest.fixture(scope="module")
def large(daemon):
    """A body, with bad items among the good, and what /v1/batch makes of it."""
    body = ndjson(quick(number, samples=-1 if number % 1000 == 7 else 0) for number in range(3000))
    return body, daemon.post("/v1/batch", body, NDJSON).body


@pytest.fixture(scope="module")
def lasting(daemon):
    """The same, with items that run until their timeout, so that no machine is through it at once."""
    body = ndjson(endless(timeout_ms=300) if n % 1000 == 999 else quick(n) for n in range(3000))
    return body, steady(daemon.post("/v1/batch", body, NDJSON).body)


def steady(results):
    """Without the details of timeouts, which depend on who noticed."""
    return re.sub(rb'"code":"timeout".*', b"", results)


def submit(daemon, body, headers=NDJSON):
    reply = daemon.post("/v1/jobs", body, headers)
    assert reply.status == 202, reply
    return reply.headers["Location"]


def await_progress(daemon, job, done):
    wait_until(lambda: daemon.get(job).json().get("done", 0) >= done, f"{done} results")


def finished_results(daemon, job):
    wait_until(lambda: daemon.get(job).json().get("state") == "done", "the job's end")
    return daemon.get(f"{job}/results").body


def rows_left(database):
    counts = [f"(SELECT count(*) FROM elastica_{table})" for table in ["jobs", "chunks", "results"]]
    return database.sql("SELECT " + " + ".join(counts))


def test_a_job_gives_a_batch_s_bytes_from_any_index(start, large):
    daemon, (body, expected) = start(), large
    reply = daemon.post("/v1/jobs", body, NDJSON)
    job, name = reply.headers["Location"], reply.json()["id"]
    assert (reply.status, job) == (202, f"/v1/jobs/{name}") and re.fullmatch("[0-9a-f]{32}", name)
    assert reply.json() == {"id": name, "state": "queued", "total": 3000, "done": 0, "failed": 0}

    assert finished_results(daemon, job) == expected
    assert daemon.get(job).json() == reply.json() | {"state": "done", "done": 3000, "failed": 3}
    lines = expected.splitlines(keepends=True)
    for index in [1, 312, 2999, 3000, 10 ** 12]:
        assert daemon.get(f"{job}/results?from={index}").body == b"".join(lines[index:]), index
    for query in ["from=-1", "from=", "from=1.5", "form=1", "from=" + "9" * 30]:
        assert daemon.get(f"{job}/results?{query}").problem() == (422, "invalid"), query


def test_defaults_odd_items_and_no_items(start):
    daemon = start("--max-body-bytes", "2K")
    items = [quick(0, samples=None), quick(1, padding="x" * 3000), quick(2, id="'); \\ \u00e9\U0001f600"), 5]
    envelope = {"defaults": {"samples": 3}, "items": items}
    job = submit(daemon, envelope, {})
    finished_results(daemon, job)
    assert daemon.get(f"{job}/results").lines() == daemon.post("/v1/batch", envelope).json()["results"]

    not_text = b'{"id":"\xff\x00"}\n'
    job = submit(daemon, not_text)
    assert finished_results(daemon, job) == daemon.post("/v1/batch", not_text, NDJSON).body
    assert finished_results(daemon, submit(daemon, {"items": []}, {})) == b""


def test_a_running_job_is_read_shares_the_workers_and_is_cancelled_from_any_daemon(start, database):
    daemon = start("--workers", 3)
    job = submit(daemon, ndjson([quick(0), quick(1), endless(), quick(3)]))
    wait_until(lambda: len(daemon.get(f"{job}/results").lines()) == 2)
    assert finished_results(daemon, submit(daemon, b"{}\n")).count(b"\n") == 1

    other = start()
    assert other.get(job).json()["state"] == "running"
    assert [result["index"] for result in other.get(f"{job}/results").lines()] == [0, 1]
    assert other.request("DELETE", job).status == 204
    wait_until(lambda: daemon.metric("elastica_workers_busy") == other.metric("elastica_workers_busy") == 0)
    for method, path in [("GET", job), ("GET", f"{job}/results"), ("DELETE", job), ("GET", "/v1/jobs/'--")]:
        assert daemon.request(method, path).problem() == (404, "not_found")
    assert rows_left(database) == "2", "the other job and its result"


def test_an_idempotency_key_makes_one_job(start):
    daemons, key = [start(), start()], NDJSON | {"Idempotency-Key": "night's run"}
    with ThreadPoolExecutor(8) as threads:
        [job] = set(threads.map(lambda daemon: submit(daemon, quick_batch(50), key), daemons * 4))
    daemon = daemons[0]
    finished_results(daemon, job)
    assert daemon.post("/v1/jobs", quick_batch(50), key).json()["state"] == "done"
    assert daemon.post("/v1/jobs", quick_batch(51), key).problem() == (409, "conflict")
    assert daemon.post("/v1/jobs?ends=free", quick_batch(50), key).problem() == (409, "conflict")
    assert daemon.post("/v1/jobs", b"{}", {"Idempotency-Key": "k" * 256}).problem() == (422, "invalid")
    assert submit(daemon, quick_batch(50)) != job

    daemon.request("DELETE", job)
    assert submit(daemon, quick_batch(51), key) != job


def test_a_job_survives_kill_9_at_any_moment(start, lasting):
    daemon, (body, expected) = start(), lasting
    job = submit(daemon, body)
    for done in [1, 1000, 2000]:
        daemon.stop(signal.SIGKILL)
        daemon = start()
        await_progress(daemon, job, done)
        assert expected.startswith(steady(daemon.get(f"{job}/results").body))
    assert steady(finished_results(daemon, job)) == expected
    assert (daemon.get(job).json()["done"], daemon.get(job).json()["failed"]) == (3000, 3)


def test_sigterm_hands_a_job_over_without_waiting_for_its_lease(start):
    daemon = start("--job-lease", "1h")
    job = submit(daemon, ndjson([quick(), endless()]))
    await_progress(daemon, job, 1)
    assert daemon.stop() == 0
    successor = start()
    wait_until(lambda: successor.metric("elastica_workers_busy") == 1)
    assert (successor.get(job).json()["done"], successor.get(job).json()["failed"]) == (1, 0)


def test_finished_jobs_expire(start, database):
    daemon = start("--job-ttl", "200ms")
    running, job = submit(daemon, ndjson([endless()])), submit(daemon, quick_batch(20))
    wait_until(lambda: daemon.get(job).status == 404)
    wait_until(lambda: rows_left(database) == "2", "only the running job and its chunk")
    assert daemon.get(running).status == 200


def test_the_quota_counts_results_and_deleting_makes_room(start):
    daemon = start("--job-quota", "75K")
    assert daemon.post("/v1/jobs", quick_batch(1000), NDJSON).problem() == (507, "storage_full")
    job = submit(daemon, quick_batch(100))
    assert len(finished_results(daemon, job)) > 75 * 1024
    refused = daemon.post("/v1/jobs", quick_batch(1), NDJSON)
    assert refused.problem() == (507, "storage_full") and "--job-quota" in refused.json()["detail"]
    daemon.request("DELETE", job)
    submit(daemon, quick_batch(100))


def test_an_accepted_job_waits_at_twice_the_quota_and_goes_on_when_there_is_room(start, database):
    daemon, body = start("--job-quota", "1M"), quick_batch(200, samples=2000)
    job = submit(daemon, body)
    assert "--job-quota" in wait_until(lambda: daemon.log(event="database_failed"))[0]["message"]
    assert 2 << 20 < int(database.sql("SELECT sum(bytes) FROM elastica_jobs")) < 4 << 20
    assert (daemon.get(job).json()["state"], daemon.stop()) == ("running", 0)
    daemon = start()
    assert finished_results(daemon, job) == daemon.post("/v1/batch", body, NDJSON).body


def test_long_results_are_a_batch_s_too(start):
    daemon, body = start(), ndjson(quick(number, samples=30000 * (number % 2)) for number in range(5))
    job, expected = submit(daemon, body), daemon.post("/v1/batch", body, NDJSON).body
    assert finished_results(daemon, job) == expected
    assert daemon.get(f"{job}/results?from=3").body.splitlines() == expected.splitlines()[3:]


def test_damaged_results_are_not_served(start_daemon):
    daemon = start_daemon()
    job = submit(daemon, quick_batch(1))
    finished_results(daemon, job)
    with closing(sqlite3.connect(daemon.folder / "elastica/jobs.db", timeout=60)) as connection, connection:
        [[lines]] = connection.execute("SELECT lines FROM elastica_results")
        damaged = lines[:200] + bytes([lines[200] ^ 1]) + lines[201:]
        connection.execute("UPDATE elastica_results SET lines = ?", [damaged])
    assert daemon.get(f"{job}/results").status == 503
    assert "damaged" in wait_until(lambda: daemon.log(event="database_failed"))[0]["message"]


def test_a_new_database_has_the_schema_of_the_stored_format(start, database, postgres):
    def schema():
        if database.kind == "sqlite":
            return "".join(database.sql("SELECT sql FROM sqlite_schema ORDER BY name").split())
        return postgres.schema(database.location)

    def made_by_the_daemon():
        daemon = start()
        assert (daemon.get("/v1/jobs/" + "0" * 32).status, daemon.stop()) == (404, 0)
        return schema()

    new = made_by_the_daemon()
    if database.kind == "sqlite":
        database.location.unlink()
    else:
        database.location = postgres.new_database()
    database.sql((STORED_FORMATS / f"1-{database.kind}.sql").read_text())
    assert "elastica_results" in new and made_by_the_daemon() == new


def test_stored_format_1_opens_whole_and_its_work_goes_on(start, database):
    database.sql((STORED_FORMATS / f"1-{database.kind}.sql").read_text())
    daemon, done, begun = start(), "/v1/jobs/" + "1" * 32, "/v1/jobs/" + "2" * 32
    assert daemon.get(done).json() == {"id": "1" * 32, "state": "done", "total": 2, "done": 2, "failed": 1}
    assert [result["id"] for result in daemon.get(f"{done}/results").lines()] == ["a", "b"]
    assert submit(daemon, b'{"id":"a","curve":{"type":"bezier","points":[[0,0],[1,0]]}}\n{"id":"b"}\n',
                  NDJSON | {"Idempotency-Key": "first"}) == done

    finished_results(daemon, begun)
    stored, fitted, too_large = daemon.get(f"{begun}/results").lines()
    assert (stored["id"], fitted["id"], too_large["error"]["code"]) == ("c", "d", "too_large")
    assert len(fitted["paths"][0]["pieces"][0]["points"]) == 2, "by the stored defaults"


def test_a_newer_schema_is_refused_untouched(start, database):
    database.sql((STORED_FORMATS / f"1-{database.kind}.sql").read_text())
    upgrades = {"sqlite": "PRAGMA user_version = 99", "postgres": "UPDATE elastica_schema SET version = 99"}
    database.sql(upgrades[database.kind])

    def content():
        if database.kind == "sqlite":
            return database.location.read_bytes()
        return database.sql("TABLE elastica_jobs; TABLE elastica_chunks; TABLE elastica_schema")

    before, daemon = content(), start()
    refused = daemon.post("/v1/jobs", quick_batch(1), NDJSON)
    assert refused.status == 503 and "newer" in refused.json()["detail"]
    assert "version 99" in wait_until(lambda: daemon.log(level="error"))[0]["message"]
    assert daemon.post("/v1/fit", quick()).status == 200
    assert daemon.stop() == 0
    assert content() == before


def test_another_program_s_file_is_refused_untouched(start_daemon, tmp_path):
    sqlite_at(tmp_path / "parts.db").sql("CREATE TABLE parts (name)")
    (tmp_path / "notes.txt").write_text("Not a database at all.\n" * 99)
    for path in [tmp_path / "parts.db", tmp_path / "notes.txt"]:
        before, daemon = path.read_bytes(), start_daemon("--database", path)
        assert daemon.post("/v1/jobs", quick_batch(1), NDJSON).status == 503
        assert (daemon.stop(), path.read_bytes()) == (0, before)


def test_the_default_database_is_private_and_in_the_state_folder(daemon):
    submit(daemon, quick_batch(1))
    assert (daemon.folder / "elastica/jobs.db").stat().st_mode & 0o777 == 0o600


def test_jobs_go_on_while_a_backup_reads_the_file(start_daemon):
    daemon = start_daemon("--job-ttl", "100ms")
    path = daemon.folder / "elastica/jobs.db"
    submit(daemon, quick_batch(1))
    with closing(sqlite3.connect(path, isolation_level=None)) as backup:
        backup.executescript("BEGIN; SELECT * FROM elastica_jobs")
        for _ in range(2):
            submit(daemon, quick_batch(1))
            wait_until(lambda: rows_left(sqlite_at(path)) == "0", "the job to end and expire", timeout=50)


def test_a_full_disk_refuses_new_jobs_and_holds_up_the_accepted(start_daemon, large):
    daemon, (body, expected) = start_daemon(), large
    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (1_000_000, resource.RLIM_INFINITY))
    job = submit(daemon, body)
    wait_until(lambda: daemon.log(event="database_failed"))
    assert daemon.post("/v1/jobs", body * 4, NDJSON).problem() == (507, "storage_full")
    assert expected.startswith(daemon.get(f"{job}/results").body)
    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    assert finished_results(daemon, job) == expected


def test_deleting_a_job_makes_room_on_a_full_disk(start_daemon, tmp_path):
    small_disk = ["unshare", "--map-root-user", "--mount", "sh", "-ec",
                  'mount -t tmpfs -o size=12M disk "$0"; exec "$@"', tmp_path / "disk"]
    (tmp_path / "disk").mkdir()
    if subprocess.call([*small_disk, "true"]):
        pytest.skip("this user may not mount a file system")
    daemon = start_daemon("--database", tmp_path / "disk/jobs.db", prefix=small_disk)
    hog, body = submit(daemon, quick_batch(800, samples=2000)), quick_batch(50, samples=2000)
    wait_until(lambda: daemon.log(event="database_failed"))
    too_much = ndjson([quick(id="x" * (12 << 20))])
    assert daemon.post("/v1/jobs", too_much, NDJSON).problem() == (507, "storage_full")
    assert daemon.request("DELETE", hog).status == 204
    job = wait_until(lambda: daemon.post("/v1/jobs", body, NDJSON).headers["Location"])
    assert finished_results(daemon, job) == daemon.post("/v1/batch", body, NDJSON).body


def test_202_means_on_disk_though_postgres_is_set_not_to_wait_for_it(start_daemon, postgres):
    url = postgres.new_database()
    postgres.sql(url, f"ALTER DATABASE {url.rpartition('/')[2]} SET synchronous_commit = off")
    daemon = start_daemon("--database", url)
    job = submit(daemon, quick_batch(1))
    postgres.stop()
    postgres.start()
    assert daemon.get(job).status == 200


def test_fits_go_on_while_the_database_is_down_and_jobs_when_it_is_back(start_daemon, postgres, lasting):
    (body, expected), flags = lasting, ["--database", postgres.new_database(), "--job-lease", "500ms"]
    daemon = start_daemon(*flags)
    job = submit(daemon, body)
    await_progress(daemon, job, 1)
    postgres.stop()
    for survivor in [daemon, start_daemon(*flags)]:
        refused = survivor.get(job)
        assert (refused.problem(), refused.headers["Retry-After"]) == ((503, "busy"), "1")
        assert survivor.post("/v1/fit", quick()).status == survivor.get("/ready").status == 200
        assert len(survivor.post("/v1/batch", quick_batch(9), NDJSON).lines()) == 9
    wait_until(lambda: daemon.metric("elastica_database_up") == 0)
    postgres.start()
    assert steady(finished_results(daemon, job)) == expected
    wait_until(lambda: daemon.metric("elastica_database_up") == 1)
