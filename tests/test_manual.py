"""The manual: its tutorial runs as printed, its reference is current, and its links hold."""

import os
import re
import sys
from pathlib import Path

import pytest
from support import PROJECT, needs_linux, run, unwrapped

from factorkit.grader.course.settings.config import Config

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


def test_the_reference_has_every_command_and_setting():
    made = run(
        sys.executable, "-c", "from benchmarks.commands_page import *; print(page())", cwd=PROJECT
    )
    assert made.out.strip() == (PROJECT / "docs/commands.md").read_text("utf-8").strip(), (
        "make commands"
    )
    settings = (PROJECT / "docs/instructors.md").read_text("utf-8")
    names = {field.alias or name for name, field in Config.model_fields.items()} - {"format"}
    assert [name for name in names if not re.search(rf"`\[*{name}\]*`", settings)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_to_a_file_and_a_heading(page):
    prose = re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text("utf-8"))
    for name, anchor in re.findall(r'(?:\]\(|src=")(?!http)([^)#"]*)#?([^)"]*)', prose):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
