"""The manual agrees with the tools, is sound roff, and has examples that run."""
import os
import re
import shlex
import shutil
import subprocess

import pytest
from interface import TOOLS, options_of, split_option
from quickstart import without_apt
from support import BUILD, ROOT, read_layer

PAGES = sorted(path.stem for path in (ROOT / "man").glob("*.in"))
ENVIRONMENT = {**os.environ, "PATH": f"{BUILD / 'bin'}{os.pathsep}{os.environ['PATH']}"}
ESCAPES = {"-": "-", "e": "\\", "&": "", "%": "", " ": " ", "~": " ", "(aq": "'", "(dq": '"',
           "(ha": "^", "(ti": "~", "(ga": "`", "(rs": "\\", "fB": "", "fI": "", "fR": "", "fP": ""}


def path_of(page):
    return BUILD / "man" / f"man{page[-1]}" / page


def plain(roff):
    return re.sub(r"\\(\(..|f.|.)", lambda match: ESCAPES[match[1]], roff)


def tag_text(line):
    """What a line such as .BR one " " two shows."""
    if not line.startswith("."):
        return plain(line)
    macro, *words = (word.strip('"') for word in shlex.split(line, posix=False))
    return plain(("" if len(macro) == 3 else " ").join(words))


def examples_in(page):
    return re.findall(r"^\.EX\n(.*?)^\.EE$", path_of(page).read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("tool", TOOLS)
def test_page_and_help_have_the_same_options(tool):
    page = path_of(f"corridor-{tool}.1").read_text()
    section = page.split("\n.SH OPTIONS\n")[1].split("\n.SH ")[0]
    tags = map(tag_text, re.findall(r"^\.T[PQ].*\n(.*)", section, re.MULTILINE))
    assert dict(split_option(tag) for tag in tags if tag.startswith("--")) == options_of(tool)


@pytest.mark.parametrize("tool", TOOLS)
def test_page_has_every_section(tool):
    page = f"corridor-{tool}.1"
    found = re.findall(r'^\.SH "?([A-Z ]+)', path_of(page).read_text(), re.MULTILINE)
    assert {"NAME", "SYNOPSIS", "DESCRIPTION", "OPTIONS", "FILES", "EXIT STATUS", "MEMORY",
            "EXAMPLES", "SEE ALSO"} <= set(found)
    assert examples_in(page)


@pytest.mark.parametrize("page", PAGES)
def test_lint(page):
    result = subprocess.run(["mandoc", "-T", "lint", path_of(page)], capture_output=True, text=True,
                            check=False)
    assert (result.returncode, result.stdout + result.stderr) == (0, "")


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """The quick start makes it, once for all the tests. What it said is in said.txt."""
    checkout = tmp_path_factory.mktemp("checkout")
    (checkout / "said.txt").write_text(without_apt(checkout)())
    return checkout / "build" / "example"


def test_without_apt_the_quick_start_goes_on(example):
    said = (example.parents[1] / "said.txt").read_text()
    assert "no apt here" in said and "GDAL 3.6" in said and "The report is" in said
    assert len(read_layer(example / "routes.gpkg")) == 5


@pytest.mark.parametrize("page", [page for page in PAGES if examples_in(page)])
def test_examples_run(page, example):
    shutil.copytree(example, "copy")
    result = subprocess.run(["bash", "-euxo", "pipefail", "-c", plain("".join(examples_in(page)))],
                            cwd="copy", env=ENVIRONMENT, stdin=subprocess.DEVNULL,
                            capture_output=True, text=True, errors="replace", check=False)
    assert result.returncode == 0, result.stderr
    assert "crossing rules" not in result.stderr


def test_the_makefile_is_among_the_examples_that_run():
    assert any("make -f" in plain(example) for example in examples_in("corridor.7"))


def follow(tutorial, folder):
    """Runs a tutorial's commands, which must give no warning, and looks for its pictures."""
    text = (ROOT / "docs" / tutorial).read_text()
    commands = "".join(re.findall(r"^```sh\n(.*?)^```$", text, re.MULTILINE | re.DOTALL))
    assert commands
    result = subprocess.run(["bash", "-euc", commands], cwd=folder, env=ENVIRONMENT,
                            stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    assert result.returncode == 0 and "warning" not in result.stderr, result.stderr
    pictures = re.findall(r'src="(.*?)"', text)
    assert [name for name in pictures if not (ROOT / "docs" / name).exists()] == []


@pytest.fixture(scope="module")
def after_the_tutorial(tmp_path_factory):
    """A copy of the example in which the main tutorial has been followed."""
    folder = tmp_path_factory.mktemp("tutorial") / "example"
    shutil.copytree(ROOT / "scripts" / "example", folder)
    follow("tutorial.md", folder)
    return folder


def test_the_tutorial_runs_without_a_warning(after_the_tutorial):
    page = (after_the_tutorial / "report.html").read_text()
    last_step = (ROOT / "docs" / "tutorial.md").read_text().split("## 5.")[1]
    headings = re.findall(r"\*\*([A-Z][\w -]+)\*\*", last_step)
    assert len(headings) >= 5 and [one for one in headings if f">{one}</h2>" not in page] == []
    assert "There is none" in page
    figures = (after_the_tutorial / "figures.json").read_text()
    assert re.findall(r'"pinch_points": (..)', figures) == ["[]"]


@pytest.mark.parametrize("topic", ["road", "pipeline", "revising"])
def test_a_further_tutorial_runs_without_a_warning(topic, after_the_tutorial):
    shutil.copytree(after_the_tutorial, "copy")
    follow(f"tutorial-{topic}.md", "copy")
