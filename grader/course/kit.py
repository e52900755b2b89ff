"""What goes into a student's kit."""

import functools
from pathlib import Path

from ..exercise.answers import ANSWERS
from ..grade import Rubric
from ..reports.render import render
from ..student.workspace import MANIFEST, Workspace
from . import wheels
from .handouts import handout_page
from .sheets import Sheet

TEMPLATES = {
    "README.md": "kit/README.md",
    "requirements.txt": "kit/requirements.txt",
    "pytest.ini": "kit/pytest.ini",
    ".gitignore": "kit/gitignore",
    ".github/workflows/feedback.yml": "ci/github-feedback.yml",
    ".gitlab-ci.yml": "ci/gitlab-feedback.yml",
}


def contents(rubric: Rubric, sheet: Sheet) -> dict[str, bytes]:
    wheel_name, wheel = wheels.student_wheel()
    packages = _packages(rubric.sandbox.allowed_imports)
    texts = {
        name: render(template, rubric=rubric, sheet=sheet, wheel=wheel_name, packages=packages)
        for name, template in TEMPLATES.items()
    }
    for exercise in rubric.exercises:
        texts[f"exercises/{exercise.name}.py"] = exercise.stub
        texts[f"checks/test_{exercise.name}.py"] = exercise.public
        texts[f"handouts/{exercise.name}.html"] = handout_page(exercise)
    if sheet.problems:
        texts |= {"worksheet.html": sheet.page(), ANSWERS: sheet.answers_file()}
    texts[MANIFEST] = Workspace(Path(), rubric, sheet.label, sheet.name, (*sheet.form,)).manifest()
    return {f"support/{wheel_name}": wheel} | {name: t.encode() for name, t in texts.items()}


_packages = functools.cache(wheels.package_names)
