"""Debian's PostgreSQL, on loopback, in a temporary folder."""
import itertools
import os
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

from support.daemon import PATIENCE, wait_until


def free_port():
    """One below the range that the kernel picks from, so that it stays free while its server restarts."""
    for port in range(20000 + os.getpid() % 500 * 20, 32000):
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
                return port
            except OSError:
                continue
    raise OSError("no free port")


class Postgres:
    def __init__(self, fsync=False, standby_of=None):
        self.fsync = fsync
        self.programs = max(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda path: int(path.parent.name))
        self.folder = Path(tempfile.mkdtemp(prefix="elastica-postgres-", dir="/tmp"))
        self.account = {"cwd": self.folder}
        if os.geteuid() == 0:  # it refuses to run as root
            shutil.chown(self.folder, "postgres")
            self.account |= {"user": "postgres", "group": "postgres", "extra_groups": []}
        self.port, self.process, self.numbers = free_port(), None, itertools.count()
        if standby_of:
            program, *flags = "pg_basebackup", "-d", standby_of.url("postgres"), "-R", "--checkpoint=fast"
        else:
            program, *flags = "initdb", "-U", "elastica", "-A", "trust", "-E", "UTF8", "--no-locale"
        subprocess.run([self.programs / program, "-D", "data", "--no-sync", *flags], check=True,
                       stdout=subprocess.DEVNULL, **self.account)
        self.start()

    def start(self):
        if self.process:
            return
        with open(self.folder / "log", "ab") as log:
            self.process = subprocess.Popen(
                [self.programs / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", "",
                 "-c", f"fsync={self.fsync}"], stdout=log, stderr=log, **self.account)
        wait_until(self._answers, "PostgreSQL")

    def _answers(self):
        assert self.process.poll() is None, (self.folder / "log").read_text()
        return subprocess.call([self.programs / "pg_isready", "-q", "-d", self.url("postgres")]) == 0

    def stop(self):
        """As in a crash: open transactions are lost, and the next start recovers."""
        if self.process:
            self.process.send_signal(signal.SIGQUIT)
            self.process.wait(PATIENCE)
        self.process = None

    def close(self):
        self.stop()
        shutil.rmtree(self.folder)

    def url(self, database):
        return f"postgres://elastica@127.0.0.1:{self.port}/{database}"

    def sql(self, url, statements):
        """The output, with | between columns."""
        return subprocess.run([self.programs / "psql", "-XqAt", "-v", "ON_ERROR_STOP=1", url], text=True,
                              input=statements, stdout=subprocess.PIPE, check=True).stdout.strip()

    def schema(self, url):
        dump = subprocess.check_output([self.programs / "pg_dump", "--schema-only", url], text=True)
        return "\n".join(line for line in dump.splitlines() if not line.startswith("\\"))  # a random key

    def new_database(self):
        """The URL of an empty one."""
        self.start()
        name = f"test_{next(self.numbers)}"
        self.sql(self.url("postgres"), f"CREATE DATABASE {name}")
        return self.url(name)
