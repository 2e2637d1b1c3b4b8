"""Runs the commands in the docs. A `console` block shows commands and what they print, with ... for
anything; a `pycon` block is a doctest."""

import doctest
import os
import re
import subprocess

import pytest

from harness import BUILD, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language, daemon):
    text = re.sub(r"(localhost|127\.0\.0\.1):8469", f"127.0.0.1:{daemon.port}", page.read_text())
    return re.findall(f"^```{language}\n(.*?)^```", text, re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if "```console" in page.read_text()], ids=lambda p: p.name)
def test_commands_print_what_is_shown(launch, tmp_path, page):
    bootstrapped = page.name == "README.md" and os.environ.get("MASSEY_BOOTSTRAPPED")
    daemon = launch("run", program=ROOT / "bootstrap") if bootstrapped else launch()
    (tmp_path / "build").symlink_to(BUILD)
    environment = os.environ | {"MASSEY_URL": daemon.url, "PATH": f"{BUILD}:{os.environ['PATH']}"}
    for step in re.split(r"^\$ ", "".join(blocks(page, "console", daemon)), flags=re.M)[1:]:
        command, shown = re.split(r"(?<!\\)\n", step, maxsplit=1)
        printed = subprocess.run(command, shell=True, cwd=tmp_path, env=environment, text=True, timeout=60,
                                 stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
        pattern = ".*".join(re.escape("".join(part.split())) for part in shown.split("..."))
        assert re.fullmatch(pattern, "".join(printed.split())), f"{command}\n{printed}"


@pytest.mark.parametrize("page", [page for page in PAGES if "```pycon" in page.read_text()], ids=lambda p: p.name)
def test_python_sessions(launch, page, monkeypatch):
    monkeypatch.setenv("PATH", str(BUILD), prepend=":")
    test = doctest.DocTestParser().get_doctest("".join(blocks(page, "pycon", launch())), {}, page.name, None, 0)
    results = doctest.DocTestRunner().run(test)
    assert results.attempted > 0 and results.failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
