"""Gradescope: "Export Submissions", and what its autograder reads and writes."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any, NamedTuple

from ..errors import UserError
from ..intake.downloads import Piece
from ..reports.ci import explanation
from ..reports.outline import next_step
from ..result import Result
from ..text import decode, printable
from .common.platform import Claim, People, Platform
from .common.student import Student
from .common.times import exact_time

WITHHELD = {
    "after_deadline": ("after_due_date", "after the deadline"),
    "after_published": ("after_published", "when grades are published"),
}
NO_POINTS = {"score": 0, "max_score": 0}


class Gradescope(Platform):
    owners_are_attempts = True
    listing = "submission_metadata.yml"

    def claims(self, pieces: list[Piece], roster: People) -> Iterator[Claim]:
        listing = next((piece for piece in pieces if piece.name == self.listing), None)
        if not listing:
            return
        import yaml  # an autograder does without it

        try:  # everything as text, so that an id keeps its zeros
            loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
            records = dict(yaml.load(decode(listing.read(2**29)), loader))
        except (yaml.YAMLError, TypeError, ValueError) as error:
            raise UserError(
                "submission_metadata.yml is damaged. Export the submissions again."
            ) from error
        for piece in pieces:
            if isinstance(record := records.get(piece.name), dict):
                people = [_person(each) for each in record.get(":submitters") or []]
                time = exact_time(record.get(":created_at"))
                yield Claim(piece, piece.name, "", people, time=time)


def _person(record: dict[str, Any]) -> Student:
    name, email, sid = (str(record.get(f":{key}") or "") for key in ("name", "email", "sid"))
    return Student("", name, email, sid)


class Submitter(NamedTuple):
    labels: list[str]  # the email first, because it is the login
    due: datetime | None  # only if it is their own


def submitters(metadata: dict[str, Any]) -> Iterator[Submitter]:
    """Yields the users in submission_metadata.json."""
    shared_due = (metadata.get("assignment") or {}).get("due_date")
    for user in metadata.get("users") or []:
        due = (user.get("assignment") or {}).get("due_date")
        labels = [str(user.get(key) or "") for key in ("email", "sid")]
        yield Submitter(labels, exact_time(due) if due != shared_due else None)


def time_of_upload(metadata: dict[str, Any]) -> datetime | None:
    return exact_time(metadata.get("created_at"))


def results_json(result: Result) -> dict[str, Any]:
    notes = [
        f"Show this to the staff: {each}" for each in result.attention if each not in result.notes
    ]
    notes += result.notes + [f"{c.points:+g}: {c.reason}" for c in result.adjustments]
    return {
        "score": result.score,
        "output": printable("\n".join(filter(None, [*notes, next_step(result)]))),
        "output_format": "text",  # the default would read student text as HTML
        "test_output_format": "text",
        "test_name_format": "text",
        "stdout_visibility": "hidden",
        "extra_data": result.provenance | {"attention": result.attention},
        "tests": [
            {
                "name": f"{check.module}: {check.title}",
                "score": check.score,
                "max_score": check.max_score,
                "status": "passed" if check.status == "passed" else "failed",
                "output": explanation(check, result),
            }
            for check in result.checks
        ],
    }


def withheld(result: Result, public: Result, until: str) -> dict[str, Any]:
    """Returns results that show only a run of the public checks, until the given time.

    Hidden checks shape a function's every mark and message. While any test is hidden,
    Gradescope shows no total either.
    """
    whole, shown = results_json(result), results_json(public)
    visibility, when = WITHHELD[until]
    later = {"name": "Notes on the score", "status": "passed", "output": whole["output"]}
    scored = [test | {"visibility": visibility} for test in (NO_POINTS | later, *whole["tests"])]
    informing = [
        test | NO_POINTS | {"name": f"Public check, {test['name']}", "visibility": "visible"}
        for test in shown["tests"]
    ]
    lateness = [change.reason for change in result.adjustments]
    output = [
        f"These are the public checks. Your score is shown {when}.",
        *lateness,
        shown["output"],
    ]
    return whole | {"output": printable("\n".join(output)), "tests": informing + scored}


def without_score(reason: object) -> dict[str, Any]:
    output = f"No score was given; please tell the course staff. {reason}"
    return {"output": output, "output_format": "text", "extra_data": {"faulty": True}, "tests": []}
