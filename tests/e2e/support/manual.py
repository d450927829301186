"""Reads the manual as its user does: follows its links, and types its commands. `root` is the folder that has
README.md, in a checkout or an installation."""
import json
import os
import re
import shlex
import subprocess
from urllib.parse import unquote

from support.daemon import PATIENCE

ADDRESS = "127.0.0.1:8080"  # as the manual writes it
FENCE = re.compile(r"^```.*?^```$", re.MULTILINE | re.DOTALL)
COMMANDS = re.compile(r"^```sh\n(.*?)^```\n(?:```(json|text)\n(.*?)^```$)?", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"(?<![\w.])-?\d+(\.\d+)?(e[-+]?\d+)?")
END_OF_BLOCK = "\x1e"

# A block is not run if it has one of these.
NOT_RUN = {
    "needs root, or another machine": r"\b(sudo|docker|kubectl)\b|postgres://",
    "needs a package registry": r"\b(npm|pip) ",
    "builds, or runs the tests": r"\b(deploy|tests)/run\.sh|\.ci/|build/test_|-m pytest",
    "is a benchmark": r"build/bench_|tests/bench/",
    "is run by the package's tests, which install the library": r"pkg-config",
}


def pages(root):
    return [root / "README.md", *sorted(root.glob("docs/*.md")), root / "api/examples/README.md"]


def anchors(page):
    """The names that GitHub gives to a page's headings."""
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each link or picture that stays within the project."""
    prose = re.sub(r"`[^`]*`", "", FENCE.sub("", page.read_text()))
    for target in re.findall(r"\]\(([^)\s]+)\)", prose):
        if not re.match(r"https?://", target):
            path, _, anchor = unquote(target).partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def dead_links(root):
    return [f"{page.name}: {file}#{anchor}" for page in pages(root) for file, anchor in links(page)
            if not file.exists() or (anchor and anchor not in anchors(file))]


def blocks(page):
    """Each block of commands that can be run, with the language and text of the output shown below it."""
    return [block for block in COMMANDS.findall(page.read_text())
            if not any(re.search(pattern, block[0]) for pattern in NOT_RUN.values())]


def outline(language, output):
    """Output without its numbers' values, since many answers meet a tolerance."""
    text = NUMBER.sub("0", output).strip()
    if language != "json":
        return text.splitlines()
    values = []
    while text:
        value, end = json.JSONDecoder().raw_decode(text)
        values.append(value)
        text = text[end:].lstrip()
    return values


def run_in_one_shell(some_blocks, daemon, folder, program):
    script = 'curl() { command curl --no-progress-meter --fail-with-body "$@"; }\n'
    script += f"printf '{END_OF_BLOCK}'\n".join(commands for commands, _, _ in some_blocks)
    script = script.replace(ADDRESS, f"{daemon.host}:{daemon.port}")
    variables = {name: value for name, value in os.environ.items() if not name.startswith("ELASTICA_")}
    variables |= {"PATH": f"{program.parent}:{os.environ['PATH']}", "XDG_STATE_HOME": str(daemon.folder)}
    done = subprocess.run(["bash", "-eux", "-o", "pipefail", "-c", script], cwd=folder, text=True,
                          env=variables, stdin=subprocess.DEVNULL, capture_output=True, timeout=5 * PATIENCE)
    assert done.returncode == 0, done.stderr[-2000:] + done.stdout[-1000:]
    for (commands, language, shown), printed in zip(some_blocks, done.stdout.split(END_OF_BLOCK)):
        if language:
            assert outline(language, printed) == outline(language, shown), f"{commands}printed {printed}"


def type_commands(page, root, folder, program, start_daemon):
    """Runs a page's commands in `folder`, which gets the examples. A block that starts a daemon gives the
    blocks after it a daemon with those flags, and a new shell."""
    (folder / "api").symlink_to(root / "api")
    (folder / "build").symlink_to(program.parent)
    daemon = start_daemon(binary=program)
    waiting = []
    for block in blocks(page):
        if block[0].startswith("elasticad --"):
            run_in_one_shell(waiting, daemon, folder, program)
            daemon = start_daemon(*shlex.split(block[0])[1:], binary=program, cwd=folder)
            waiting = []
        else:
            waiting.append(block)
    run_in_one_shell(waiting, daemon, folder, program)
