"""A state machine takes a real term through random events, using only the commands.

`make any-order` runs many more of them.
"""

import os
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule
from support import (
    HALF,
    RIGHT,
    STUB,
    files_kept,
    gradebook,
    killed,
    mails,
    make_course,
    ok,
    rows,
    write,
)

import factorkit

# Each one's first id, name and email. One's id is the start of another's email.
PEOPLE = (
    ("li", "Wei Li", "wei@example.edu"),
    ("li2", "Na Li", "li@example.edu"),
    ("042", "Ada Ali", "ada@example.edu"),
)
DUE = {"hw1": 4, "hw2": 14}  # days of March
WORK = {
    "right": {"euclid.py": RIGHT},
    "half": {"euclid.py": HALF},
    "half and essay": {"euclid.py": HALF, "essay.pdf": "%PDF"},
    "untouched": {"euclid.py": STUB},
    "essay": {"essay.pdf": "%PDF"},
    "damaged": {"work.zip": "PK"},
}
# So that the test can be run against release 1.1 too, which could not do without a download.
NEEDS_A_DOWNLOAD = factorkit.__version__ == "1.1.0"

people, names = st.sampled_from(range(len(PEOPLE))), st.sampled_from(sorted(DUE))
hand_ins = st.tuples(people, st.integers(-1, 4), st.sampled_from(sorted(WORK)))


@dataclass(frozen=True)
class Attempt:
    person: int
    assignment: str
    days_late: int
    work: str
    number: int
    is_added: bool

    def files(self, id_):
        time = f"2026-03-{DUE[self.assignment] + self.days_late:02}-09-{self.number:02}-00"
        return {
            f"Lab_{id_}_attempt_{time}_{name}": f"{text}\n# {self.number}\n"
            for name, text in WORK[self.work].items()
        }


class Term(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.ids = [id_ for id_, _, _ in PEOPLE]
        self.enrolled = set(range(len(PEOPLE)))
        self.attempts, self.worth, self.rule, self.course = [], 10, "last", None
        self.lines = {}  # of course.toml, by table, assignment and person
        self.marks = {}

    # The facts, as files.

    def write_settings(self, course, enrolled, ids):
        """`ids` are what staff call each person in course.toml and marks.csv."""
        text = f'modules = ["euclid"]\nworksheet = false\ntimezone = "UTC"\nattempt = "{self.rule}"'
        text += f"\npoints.euclid = {self.worth}\nlate.slip_days = 2\n"
        for name, day in DUE.items():
            text += f'assignments.{name}.deadline = "2026-03-{day:02} 23:59"\n'
        text += "assignments.hw2.by_hand.essay = 4\n"
        for (table, name, person), value in self.lines.items():
            if person in ids:
                text += f'assignments.{name}.{table}."{ids[person]}" = {value}\n'
        marks = [f"{ids[p]},{name},{row}" for (name, p), row in self.marks.items() if p in ids]
        marks = "\n".join(["id,assignment,item,points", *marks])
        write(
            course, {"course.toml": text, "marks.csv": marks, "roster.csv": self.roster(enrolled)}
        )

    def roster(self, enrolled):
        lines = (",".join([self.ids[p], *PEOPLE[p][1:]]) for p in sorted(enrolled))
        return "\n".join(["id,name,email", *lines])

    def save(self):
        """Staff never update the ids in their settings, nor remove a dropped student's."""
        self.write_settings(self.course, self.enrolled, dict(enumerate(p[0] for p in PEOPLE)))

    def command(self, course, name, attempts=None, *flags):
        if attempts is not None:
            files = {n: t for a in attempts for n, t in a.files(self.ids[a.person]).items()}
            flags = (write(Path(tempfile.mkdtemp(dir=self.folder)), files), *flags)
        elif NEEDS_A_DOWNLOAD:
            flags = (course / f"grades/{name}/submissions", "--add")
        return "grade-class", course, *flags, "--assignment", name, "--jobs", 1

    def hand_in(self, name, new, is_added):
        """Returns the command that grades it. The LMS's own download has every attempt so far."""
        first = len(self.attempts)
        for number, (person, days, work) in enumerate(new, first):
            person = person if person in self.enrolled else min(self.enrolled)
            self.attempts.append(Attempt(person, name, days, work, number, is_added))
        if is_added:
            return self.command(self.course, name, self.attempts[first:], "--add")
        return self.command(self.course, name, [a for a in self.attempts if a.assignment == name])

    def graded(self):
        return [name for name in DUE if (self.course / f"grades/{name}/gradebook.csv").exists()]

    # Events.

    @initialize(rule=st.sampled_from(["last_on_time", "last", "best"]), days=st.integers(0, 2))
    def start(self, rule, days):
        self.rule = rule
        self.course = make_course(self.folder, "", self.roster(self.enrolled))
        self.save()
        ok(*self.hand_in("hw1", [(0, days, "right"), (1, 0, "half and essay")], False))

    @rule(name=names, new=st.lists(hand_ins, min_size=1, max_size=3))
    def download(self, name, new):
        ok(*self.hand_in(name, new, False))

    @rule(name=names, new=hand_ins)
    def add(self, name, new):
        ok(*self.hand_in(name, [new], True))

    @rule(name=names, new=hand_ins, after=st.integers(0, 16), worth=st.sampled_from([10, 20]))
    def interrupt(self, name, new, after, worth):
        self.worth = worth
        self.save()
        command = self.hand_in(name, [new], False)
        killed(after, *command)
        self.deliver()
        ok(*command)

    @precondition(lambda self: len(self.enrolled) > 1)
    @rule(person=people)
    def drop(self, person):
        self.enrolled.discard(person)
        self.save()
        self.deliver()

    @precondition(lambda self: len(self.enrolled) < len(PEOPLE))
    @rule()
    def add_again(self):
        self.enrolled = set(range(len(PEOPLE)))
        self.save()

    @rule(person=people)
    def rename(self, person):
        if person in self.enrolled:
            self.ids[person] += "x"
            self.save()

    @rule(name=names, person=people, days=st.integers(1, 4))
    def extend(self, name, person, days):
        self.lines["extensions", name, person] = days
        self.save()

    @rule(name=names, person=people, change=st.sampled_from(["score = 1", "add = -2"]))
    def override(self, name, person, change):
        self.lines["overrides", name, person] = f'{{ {change}, reason = "Only for #{person}" }}'
        self.save()

    @rule(name=names, person=people, points=st.integers(0, 3))
    def mark(self, name, person, points):
        self.marks[name, person] = f"{'essay' if name == 'hw2' else 'gcd_search'},{points}"
        self.save()

    @rule(which=st.integers(0, 1), is_from_submissions=st.booleans())
    def rerun(self, which, is_from_submissions):
        name = self.graded()[which % len(self.graded())]
        if is_from_submissions and any(self.course.glob(f"grades/{name}/submissions/*.zip")):
            ok(
                "grade-class",
                self.course,
                self.course / f"grades/{name}/submissions",
                "--assignment",
                name,
            )
        else:
            ok(*self.command(self.course, name))

    @rule()
    def deliver(self):
        for name in self.graded():
            ok("return", self.course, "--assignment", name, "--to", "email")
            self.check_mail(name)
            self.check_export(name)

    # What must hold.

    def book(self, name):
        """The gradebook's rows for those who are enrolled, by person."""
        header, *body = rows(self.course / f"grades/{name}/gradebook.csv")
        by_name = {row[1]: dict(zip(header, row, strict=True)) for row in body}
        return {p: by_name[PEOPLE[p][1]] for p in self.enrolled if PEOPLE[p][1] in by_name}

    def check_mail(self, name):
        final = {p: row for p, row in self.book(name).items() if row["status"] == "graded"}
        sent = mails(self.course / f"export/{name}/mail")
        assert set(sent) == {PEOPLE[person][2] for person in final}, "the wrong people are mailed"
        for person, row in final.items():
            text, page = sent[PEOPLE[person][2]]
            report = self.course / f"grades/{name}/reports/{row['id']}.html"
            assert PEOPLE[person][1] in page, "a report reaches someone else"
            assert page.count("Only for #") == page.count(f"Only for #{person}")
            assert f"is {row['score']} of {row['max_score']}." in text, "the mail's score differs"
            assert page == report.read_text("utf-8") and f'"total">{row["score"]} <' in page

    def check_export(self, name):
        """Canvas still lists those who have left, and has not heard of corrected ids."""
        expected = {str(p): row["score"] for p, row in self.book(name).items() if row["score"]}
        listed = [f"{person},{p[1]},{p[0]},A" for person, p in enumerate(PEOPLE)]
        write(self.folder, {"canvas.csv": "\n".join(["ID,Student,SIS User ID,Section", *listed])})
        flags = "--assignment", name, "--gradebook", self.folder / "canvas.csv"
        ok("export", self.course, "--to", "canvas", *flags)
        exported = rows(self.course / f"export/{name}/canvas.csv")[2:]
        assert {row[1]: row[-1] for row in exported} == expected, "the export differs"

    def check_against_a_fresh_course(self, enrolled):
        """It gets the same facts about those students only, at once and in another order."""
        fresh = make_course(Path(tempfile.mkdtemp(dir=self.folder)), "", self.roster(enrolled))
        self.write_settings(fresh, enrolled, {person: self.ids[person] for person in enrolled})
        theirs = [attempt for attempt in self.attempts if attempt.person in enrolled]
        for name in reversed(DUE):
            for flags in (["--add"], []):
                given = [a for a in theirs if (a.assignment, a.is_added) == (name, bool(flags))]
                if given:
                    ok(*self.command(fresh, name, given, *flags))
        for name in {attempt.assignment for attempt in theirs}:
            for column in ("score", "status", "adjustments"):
                ours = gradebook(self.course, column, name)
                assert gradebook(fresh, column, name).items() <= ours.items(), "a grade differs"
            for report in fresh.glob(f"grades/{name}/reports/*.html"):
                ours = self.course / report.relative_to(fresh)
                assert ours.read_bytes() == report.read_bytes(), "a report differs"

    def teardown(self):
        try:
            if self.course and self.graded():
                self.check_the_end_of_term()
        finally:
            shutil.rmtree(self.folder)

    def check_the_end_of_term(self):
        for name in self.graded():
            ok(*self.command(self.course, name))
        self.deliver()
        handed_in = {text.encode() for a in self.attempts for text in a.files("").values()}
        assert handed_in <= files_kept(self.course / "grades"), "a file is lost"
        self.check_against_a_fresh_course(self.enrolled)
        alone = sorted(self.enrolled)[len(self.attempts) % len(self.enrolled)]
        self.check_against_a_fresh_course({alone})


TestTerm = Term.TestCase
TestTerm.settings = settings(
    max_examples=int(os.environ.get("TERMS", 4)),
    stateful_step_count=14,
    phases=[Phase.generate],  # shrinking would take minutes
)
