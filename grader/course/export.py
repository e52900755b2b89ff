"""Grade files for Canvas, Moodle, Blackboard and Brightspace.

Each is cut from the LMS's own export where there is one. A student without a score gets no
row, because an empty cell would erase a grade.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path

from .. import files
from ..errors import UserError
from ..lms.common import columns, tables
from ..lms.common.columns import Sheet, squashed
from ..lms.common.tables import Row, Table, plain
from ..result import tidy
from ..text import counted, folded
from . import gradebook, roster
from .folder import LMS_EXPORT, SETTINGS, Course

GRADEBOOK = "grades/gradebook.csv"
# An assignment's column: its title, and its points where the heading has them.
ASSIGNMENT = {
    "canvas": re.compile(r"(.+) \(\d+\)()"),
    "blackboard": re.compile(r"(.+?) ?(?:\[Total Pts: (?:up to )?([\d.,]+).*\])? ?\|\d+"),
    "brightspace": re.compile(r"(.+) Points Grade(?: <.*?MaxPoints:([\d.,]+).*>)?"),
}
CANVAS_IDENTITY = [
    "student",
    "lastname",
    "firstname",
    "id",
    "sisuserid",
    "sisloginid",
    "integrationid",
    "rootaccount",
    "section",
]
CANVAS_RESERVED = re.compile(r"(current|final) (score|grade|points)", re.IGNORECASE)
MOODLE_GRADE = ("grade", "bewertung", "note", "calificacion", "cijfer", "valutazione", "nota")


@dataclass
class Export:
    course: Course
    lms: str
    sheet: Sheet
    title: str
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        scores = gradebook.read_scores(self.course.path / GRADEBOOK)
        self.scores = {
            self.course.roster.named(k, "gradebook.csv: ").id: v for k, v in scores.items()
        }
        self.most = max((most for _, most in self.scores.values()), default=0)
        self.scored: list[tuple[Row, float, float]] = []
        left = dict(self.scores)
        for _, row in self.sheet.body:
            row += [""] * (len(self.sheet.header) - len(row))
            student = self.course.roster.same_as(roster.student_in(self.sheet, row))
            if student and student.id in left and not roster.not_a_student(self.sheet, row):
                self.scored.append((row, *left.pop(student.id)))
        if left:
            self.notes.append(
                f"Left out, as the LMS's export does not list them: {', '.join(left)}. "
                "Download it again and pass --gradebook FILE."
            )
        if short := [id_ for id_, (_, most) in self.scores.items() if most < self.most]:
            self.notes.append(
                f"Look before you import: {', '.join(short)} had no worksheet, and so a lower "
                "maximum. Run `factorkit release` and grade again, or use an override."
            )
        if blank := [student.id for student in self.course.roster if student.id not in self.scores]:
            self.notes.append(f"Left out, as they have no score: {', '.join(blank)}.")

    def column(self) -> tuple[int | None, str]:
        """The assignment's existing column and its points, if there is one of that title."""
        found = {
            i: ASSIGNMENT[self.lms].fullmatch(plain(h)) for i, h in enumerate(self.sheet.header)
        }
        known = {index: match for index, match in found.items() if match}
        named = [i for i, m in known.items() if folded(self.title) in (folded(m[0]), folded(m[1]))]
        if named[1:]:
            raise UserError(f"Two columns are called {self.title}. Give --column a whole heading.")
        if named:
            return named[0], known[named[0]][2] or ""
        others = ", ".join(match[1] for match in known.values())
        self.notes.append(
            f"The LMS will make a new column, {self.title}. To fill an existing one, pass its "
            + (
                f"title to --column: {others}."
                if others
                else "export and title: --gradebook, --column."
            )
        )
        return None, ""

    def scaled(self, score: float, most: float, points: str) -> str:
        """Out of the LMS's own maximum, where it has one."""
        digits = re.fullmatch(r"\d+([.,]\d+)?", plain(points))
        theirs = float(digits[0].replace(",", ".")) if digits else 0
        if theirs and most and theirs != most:
            note = f"Scores are scaled from {most:g} to the LMS's {theirs:g} points."
            self.notes += [note] * (note not in self.notes)
            score *= theirs / most
        return str(tidy(score))

    def canvas(self) -> list[Row]:
        header = self.sheet.header
        names = [squashed(heading) for heading in header]
        identity = [names.index(name) for name in CANVAS_IDENTITY if name in names]
        if CANVAS_RESERVED.search(self.title):
            raise UserError(
                f"Canvas ignores a column called {self.title}. Choose another --column."
            )
        at, _ = self.column()
        about = [row for _, row in self.sheet.body if roster.not_a_student(self.sheet, row)]
        points_row = next(
            (r for r in about if r[identity[0]].strip() and not self.sheet.cell(r, "canvas")), None
        )
        points = str(tidy(self.most)) if at is None else points_row[at] if points_row else ""
        rows = [[*(header[i] for i in identity), self.title if at is None else header[at]]]
        rows += [["    Points Possible", *[""] * (len(identity) - 1), points]] * bool(points)
        for row, score, most in self.scored:
            if at is not None and plain(row[at]) == "EX":
                self.notes.append(f"Left out, as Canvas has them excused: {plain(row[0])}.")
            else:
                rows.append([*(plain(row[i]) for i in identity), self.scaled(score, most, points)])
        return rows

    def moodle(self) -> list[Row]:
        header, names = self.sheet.header, [squashed(heading) for heading in self.sheet.header]
        at = next(
            (i for i, name in enumerate(names) if name in (*MOODLE_GRADE, squashed(self.title))),
            None,
        )
        if at is None:
            raise UserError(
                "The worksheet's grade column was not found. Give --column its heading."
            )
        most_at = names.index("maximumgrade") if "maximumgrade" in names else at + 1
        for row, score, most in self.scored:
            # Moodle silently skips a grade above its maximum.
            row[at] = self.scaled(min(score, most), most, "".join(row[most_at : most_at + 1]))
        rows = [header, *(row for row, _, _ in self.scored)]
        # A comment that had to be defused would replace the stored one; it need not be sent.
        if len(header) - 1 > most_at and any(tables.guarded(row[-1]) != row[-1] for row in rows):
            return [row[:-1] for row in rows]
        return rows

    def blackboard(self) -> list[Row]:
        header, (at, points) = self.sheet.header, self.column()
        wanted = ("last", "first", "login", "sid")
        identity = sorted(self.sheet.columns[k] for k in wanted if k in self.sheet.columns)
        rows = [[*(header[i] for i in identity), self.title if at is None else header[at]]]
        for row, score, most in self.scored:
            rows.append([*(row[i] for i in identity), self.scaled(score, most, points)])
        return rows

    def brightspace(self) -> list[Row]:
        header, (at, points) = self.sheet.header, self.column()
        identity = [i for i, h in enumerate(header) if squashed(h) in ("orgdefinedid", "username")]
        heading = f"{self.title} Points Grade" if at is None else header[at].partition(" <")[0]
        rows = [[*(header[i] for i in identity), heading, "End-of-Line Indicator"]]
        for row, score, most in self.scored:
            rows.append([*(row[i] for i in identity), self.scaled(score, most, points), "#"])
        return rows


def export(course: Course, lms: str, source: Path | None, title: str | None) -> list[str]:
    stored = course.path / f"{LMS_EXPORT}/{lms}"
    is_fresh, source = bool(source), source or (stored if stored.exists() else None)
    sheet = columns.read(source) if source else _from_roster(course, lms)
    if sheet.lms != lms:
        raise UserError(
            f"{source} is not a gradebook export from {lms.title()}. Download that one."
        )
    job = Export(course, lms, sheet, title or course.config.title)
    rows = getattr(job, lms)()
    table = sheet.table
    separator = (
        table.separator if lms in ("blackboard", "moodle") or table.separator == ";" else ","
    )
    tabbed = lms == "blackboard" and separator == "\t"
    path = course.path / f"export/{lms}.{'xls' if tabbed else 'csv'}"
    encoding = table.encoding if tabbed or table.encoding == "utf-8-sig" else "utf-8"
    files.write(
        path, tables.as_csv(rows, separator, lms == "blackboard").encode(encoding, "replace")
    )
    if lms == "moodle" and not is_fresh:
        job.notes.append(
            "This is cut from an earlier worksheet, and would undo feedback comments written in "
            "Moodle since. If there are any, download it again and pass --gradebook FILE."
        )
    if not source:
        job.notes.append("Your ids are taken to be the LMS's. To be sure, pass --gradebook FILE.")
    edited, graded = ((course.path / name).stat().st_mtime for name in (SETTINGS, GRADEBOOK))
    if edited > graded:
        job.notes.append("course.toml has changed since grading. Run grade-class to apply it.")
    return [*job.notes, f"Wrote {path}, for {counted(len(job.scored), 'student')}."]


def _from_roster(course: Course, lms: str) -> Sheet:
    if lms == "moodle":
        raise UserError(
            "Moodle imports only its own grading worksheet. Pass it as --gradebook FILE."
        )
    header = {
        "canvas": ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"],
        "blackboard": ["Last Name", "First Name", "Username"],
        "brightspace": ["OrgDefinedId"],
    }[lms]
    body = []
    for number, s in enumerate(course.roster):
        first, _, last = s.name.rpartition(" ")
        row = {
            "canvas": [s.name, s.canvas, s.sid or s.id, s.login, ""],
            "blackboard": [last, first, s.login or s.id],
            "brightspace": [f"#{s.sid or s.id}"],
        }[lms]
        body.append((number, row))
    return columns.with_lms(Sheet(Table([]), header, body, columns.meanings(header)))
