"""Debian's nginx on loopback, in front of a daemon."""
import http.client
import socket
import ssl
import subprocess

from support.daemon import PATIENCE, ROOT, Daemon, wait_until
from support.postgres import free_port

SAMPLE = ROOT / "deploy/nginx/elasticad.conf"


class Nginx(Daemon):
    """Takes requests as a daemon does. It runs the sample that we ship, or else nothing but a proxy_pass."""

    def __init__(self, folder, daemon, sample):
        folder.mkdir()
        self.folder, self.headers, self.host, self.port = folder, {}, "127.0.0.1", free_port()
        self.tls, self.url = None, f"{'https' if sample else 'http'}://{self.host}:{self.port}"
        site = self._sample(daemon) if sample else (
            f"server {{ listen 127.0.0.1:{self.port}; location / {{ proxy_pass {daemon.url}; }} }}")
        kinds = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
        spools = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        (folder / "nginx.conf").write_text(
            f"daemon off; master_process off; pid pid; events {{}}\n"
            f"http {{ access_log off; {spools}\n{site} }}")
        self.process = subprocess.Popen(["/usr/sbin/nginx", "-p", folder, "-c", "nginx.conf", "-e", "stderr"])
        wait_until(self._listens, "nginx")

    def _sample(self, daemon):
        certificate, key = self.folder / "certificate", self.folder / "key"
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=test",
                        "-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key],
                       check=True, capture_output=True)
        self.tls, site = ssl.create_default_context(cafile=certificate), SAMPLE.read_text()
        for theirs, ours in [("127.0.0.1:8080", f"127.0.0.1:{daemon.port}"),
                             ("listen 443", f"listen 127.0.0.1:{self.port}"),
                             ("/etc/ssl/certs/elastica.pem", certificate),
                             ("/etc/ssl/private/elastica.key", key)]:
            assert theirs in site
            site = site.replace(theirs, str(ours))
        return site

    def _listens(self):
        assert self.process.poll() is None, "nginx exited"
        with socket.socket() as probe:
            return probe.connect_ex((self.host, self.port)) == 0

    def connect(self):
        if not self.tls:
            return super().connect()
        return http.client.HTTPSConnection(self.host, self.port, timeout=PATIENCE, context=self.tls)

    def close(self):
        self.stop()
