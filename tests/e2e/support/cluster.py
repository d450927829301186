"""Daemons on one database, behind Debian's HAProxy with the configuration that we ship."""
import os
import socket
import subprocess

from support.daemon import ROOT, Daemon
from support.postgres import free_port

CONFIGURATION = ROOT / "deploy/haproxy/haproxy.cfg"


class Balancer(Daemon):
    """Takes requests as a daemon does."""

    def __init__(self, folder, ports):
        self.folder, self.headers = folder, {}
        servers = "".join(f"    server replica{port} 127.0.0.1:{port}\n" for port in ports)
        (folder / "servers.cfg").write_text(f"backend elasticad\n{servers}")
        with socket.create_server(("127.0.0.1", 0)) as listener, open(folder / "stderr", "wb") as log:
            self.host, self.port = listener.getsockname()
            self.process = subprocess.Popen(
                ["/usr/sbin/haproxy", "-f", CONFIGURATION, "-f", folder / "servers.cfg"],
                env=os.environ | {"HAPROXY_BIND": f"fd@{listener.fileno()}"}, pass_fds=[listener.fileno()],
                stdout=log, stderr=log)


class Cluster:
    def __init__(self, folder, start_daemon, database, size):
        self.flags = ["--database", database, "--workers", 1, "--job-lease", "2s", "--drain-delay", "1.2s"]
        self.start_daemon = start_daemon
        self.daemons = [self._start(free_port()) for _ in range(size)]
        self.front = Balancer(folder, [each.port for each in self.daemons])

    def _start(self, port):
        return self.start_daemon("--listen", f"127.0.0.1:{port}", *self.flags)

    def replace(self, index):
        """Starts a daemon in the place of one that has ended."""
        self.daemons[index] = self._start(self.daemons[index].port)
        return self.daemons[index]
