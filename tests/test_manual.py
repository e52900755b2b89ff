"""The manual: its tutorial runs as printed, its reference is current, and its links hold."""

import inspect
import os
import re
import sys
from pathlib import Path

import pytest
from support import PROJECT, needs_linux, run, unwrapped, write

from factorkit.grader import checks
from factorkit.grader.course.settings.config import Config
from factorkit.grader.course.settings.config_file import read_term
from factorkit.grader.exercise import problems

PAGES = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))]


@needs_linux
def test_the_tutorial_prints_what_it_says(tmp_path):
    page = (PROJECT / "docs/tutorial.md").read_text("utf-8")
    steps = re.findall(r"(?s)```sh\n(.*?)```\n\n```text\n(.*?)```", page)
    env = {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}", "COLUMNS": "90"}
    assert len(steps) == page.count("```sh") > 5
    for commands, shown in steps:
        printed = unwrapped(run("bash", "-c", f"exec 2>&1\n{commands}", cwd=tmp_path, env=env).out)
        assert re.fullmatch(".*".join(map(re.escape, unwrapped(shown).split(" […] "))), printed)


def test_the_generated_pages_are_current(tmp_path):
    ran = run(sys.executable, "-m", "benchmarks.manual", tmp_path, cwd=PROJECT)
    assert ran.code == 0, f"Does each setting have a docstring? {ran.err}"
    for name in ("commands.md", "settings.md"):
        stored = (PROJECT / "docs" / name).read_text("utf-8")
        assert (tmp_path / name).read_text("utf-8") == stored, "Run `make manual`."


@pytest.mark.parametrize("vocabulary", [checks, problems])
def test_the_exercise_reference_has_each_name_with_its_parameters(vocabulary):
    page = (PROJECT / "docs/exercise-reference.md").read_text("utf-8")
    for name in vocabulary.__all__:
        named = getattr(vocabulary, name)
        if inspect.isfunction(named):
            parameters = inspect.signature(named).parameters.values()
            bare = ", ".join(str(each.replace(annotation=each.empty)) for each in parameters)
            assert f"`{name}({bare})`" in page
        else:
            assert re.search(rf"[`\[]{name}[`(]", page)


@pytest.mark.parametrize("name", ["deadlines", "lms", "marking", "returning", "settings", "term"])
def test_each_example_of_settings_is_accepted(name, tmp_path):
    examples = re.findall(
        r"(?s)```toml\n(.*?)```", (PROJECT / f"docs/{name}.md").read_text("utf-8")
    )
    assert examples
    for example in examples:
        zone = "" if "timezone" in example else 'timezone = "UTC"\n'
        write(tmp_path, {"course.toml": zone + example})
        assert read_term(tmp_path / "course.toml")[None] != Config(timezone="UTC")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_to_a_file_and_a_heading(page):
    prose = re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text("utf-8"))
    for name, anchor in re.findall(r'(?:\]\(|src=")(?!http)([^)#"]*)#?([^)"]*)', prose):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
