"""The two clients, packed and then installed outside the project, as a user would."""
import functools
import os
import shutil
import subprocess
import sys

from support.daemon import PATIENCE, ROOT


def run(*command, cwd, **more):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=5 * PATIENCE, **more)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@functools.cache
def npm_project(base):
    """A folder under `base` with the package in its node_modules."""
    folder = base / "npm-project"
    folder.mkdir()
    run("bash", "-c", ". deploy/setup.sh && install_node_packages", cwd=ROOT)
    run("npm", "pack", "--pack-destination", folder, cwd=ROOT / "api/clients/javascript")
    (folder / "package.json").write_text('{"type": "module"}')
    run("npm", "install", "--offline", "--no-audit", "--no-fund", *folder.glob("*.tgz"), cwd=folder)
    return folder


def python_environment(base):
    """A bare virtual environment with the wheel in it. $CLIENT_PYTHON names another Python to try."""
    folder = base / "python-environment"
    source = shutil.copytree(ROOT / "api/clients/python", base / "python-source")
    run(os.environ.get("CLIENT_PYTHON", sys.executable), "-m", "venv", "--without-pip", folder, cwd=base)
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
    run(*pip, "wheel", "--no-index", "--no-build-isolation", "--wheel-dir", folder, source, cwd=base)
    run(*pip, "--python", folder / "bin/python", "install", "--no-index", *folder.glob("*-py3-none-any.whl"),
        cwd=base)
    return folder
