"""The manual in the checkout. deploy/test_package.py reads the installed one."""
import pytest

from support import manual
from support.daemon import BINARY, ROOT

PAGES = manual.pages(ROOT)


def write_manual(root, readme):
    (root / "api/examples").mkdir(parents=True)
    (root / "api/examples/README.md").write_text("# Some `examples`, too\n")
    (root / "README.md").write_text(readme)
    return root / "README.md"


def test_no_link_is_dead():
    assert manual.dead_links(ROOT) == []


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) <= {file for file, _ in manual.links(ROOT / "README.md")}


def test_every_picture_is_shown():
    pictures = set(ROOT.glob("docs/*")) - set(PAGES)
    assert pictures and pictures <= {file for page in PAGES for file, _ in manual.links(page)}


@pytest.mark.parametrize("page", filter(manual.blocks, PAGES), ids=lambda page: page.name)
def test_the_commands_work(page, start_daemon, tmp_path):
    manual.type_commands(page, ROOT, tmp_path, BINARY, start_daemon)


def test_a_missing_file_or_heading_is_noticed(tmp_path):
    write_manual(tmp_path, "[a](api/examples/README.md#some-examples-too) [b](gone.md) [c](#gone)")
    assert [link.rpartition("/")[2] for link in manual.dead_links(tmp_path)] == ["gone.md#", "README.md#gone"]


@pytest.mark.parametrize("text, complaint", [
    ("```sh\ncurl http://127.0.0.1:8080/v1/fit -d '{}' | cat\ntrue\n```\n", "422"),
    ("```sh\necho '{\"new\": 1}'\n```\n```json\n{\"old\": 1}\n```\n", "printed"),
])
def test_a_refused_request_or_another_output_is_noticed(text, complaint, start_daemon, tmp_path):
    page = write_manual(tmp_path / "root", text)
    with pytest.raises(AssertionError, match=complaint):
        manual.type_commands(page, page.parent, tmp_path, BINARY, start_daemon)
