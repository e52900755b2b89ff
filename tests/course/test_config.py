"""course.toml."""

import pytest
from support import ok, refusal, write

from factorkit.grader.course.folder import Course
from factorkit.grader.course.settings.config import Config


def test_the_file_that_init_writes_states_the_defaults_but_withholds_results(released):
    assert (
        Course(released).config.model_dump()
        == Config(hidden_results="after_published").model_dump()
    )


def test_every_commented_example_works(released, course):
    text = (released / "course.toml").read_text().replace('\n# "', '\n"').replace("0042918", "zn7")
    for key in ("deadline", "timezone", "rho", "worksheet"):
        text = text.replace(f"\n# {key}", f"\n{key}")
    write(course, {"course.toml": text})
    assert Course(course).rubric.points == {"rho": 30, "worksheet": 25}
    assert Course(course).config.overrides["0042917"].add == 2.5


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('titel = "x"', "Did you mean title?"),
        ("[late]\npercent_per_dy = 5", "Did you mean percent_per_day?"),
        ('modules = ["roh"]', "Did you mean rho?"),
        ("[points]\ndixxon = 5", "Did you mean dixon?"),
        ("[points]\nrho = -5", "points.rho"),
        ('difficulty = "medium"', "'normal'"),
        ('deadline = "2027-03-04 23:59"', "timezone"),
        ('deadline = "04/03/2027"', "2027-03-04 23:59"),
        ('timezone = "Berlin"', "Did you mean Europe/Berlin?"),
        ('[late]\ndeadline = "2027-03-04"', "above the first [section]"),
        ("memory_mb = 200", "under [limits]"),
        ("[overrides]\nzn7 = { score = 3 }", "reason"),
        ('[overrides]\nzn7 = { reason = "x" }', "score"),
        ("[overrides]\nzn7 = 3", "reason"),
        ('allowed_imports = ["no_such_package"]', "Install it"),
        ("title = Factoring", "line 1"),
        ("format = 2", "newer"),
    ],
)
def test_a_mistake_names_the_key_and_the_fix(course, text, said):
    write(course, {"course.toml": text})
    assert said in refusal("release", course)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_as_a_word_processor_saves_it(course, encoding):
    text = "Title = “Zoë’s course”\r\nModules = [“Rho”]\r\n[Limits]\r\nTime-Factor = 2\r\n"
    write(course, {"course.toml": text.encode(encoding)})
    rubric = Course(course).rubric
    assert (rubric.title, rubric.sandbox.time_factor) == ("Zoë’s course", 2)
    assert "3 kits" in ok("release", course)
