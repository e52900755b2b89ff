"""One student's worksheet, answer key and answers file, from their stored problems."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..exercise import answers
from ..exercise.folder import Exercise
from ..exercise.problems import Problem
from ..exercise.problems.drawing import Stored, pose
from ..reports.render import environment, render
from . import mathematics, typst_text

environment().filters.update(**mathematics.FILTERS, **typst_text.FILTERS)


@dataclass
class Sheet:
    title: str
    name: str
    label: str  # the student's id
    problems: list[Problem]
    exercises: Sequence[Exercise] = ()

    @classmethod
    def posing(
        cls,
        title: str,
        name: str,
        label: str,
        stored: list[Stored],
        exercises: Sequence[Exercise] = (),
    ) -> "Sheet":
        problems = [pose(each, exercises=exercises) for each in stored]
        for problem in problems:
            problem.working = list(problem.working)
        return cls(title, name, label, problems, exercises)

    @property
    def form(self) -> list[answers.Field]:
        return [field for problem in self.problems for field in problem.form]

    def body(self, key: bool = False) -> str:
        return render("staff/sheet.html", sheet=self, key=key)

    def worked(self) -> str:
        return render("staff/problems.html", sheet=self, key=True, heading="h3")

    def page(self, key: bool = False) -> str:
        kind = "answer key" if key else "worksheet"
        return render("staff/sheets.html", title=f"{self.title}: {kind}", bodies=[self.body(key)])

    def answers_file(self, key: bool = False) -> str:
        heading = re.sub(r"\s+", " ", f"{self.title}: answers of {self.name} ({self.label})")
        return render(
            "kit/answers.txt", sheet=self, heading=heading, key=key, format=answers.FORMAT
        )
