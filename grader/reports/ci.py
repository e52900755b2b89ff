"""The result in the formats that CI services read."""

import html
import math
from collections.abc import Mapping
from datetime import datetime, timezone
from typing import Any
from xml.etree import ElementTree

from ..errors import UserError
from ..result import CheckResult, Result
from ..text import printable
from .outline import mark_for, marking_shown, mistake_title, modules, next_step, word_for

JUNIT_TAGS = {"failed": "failure", "error": "error", "todo": "skipped", "blocked": "skipped"}
LONGEST_EXPLANATION = 3000  # characters, in a step summary


def explanation(check: CheckResult, result: Result) -> str:
    """Returns all that is said about a check, as plain text."""
    name = f"\nLikely mistake: {mistake_title(check.mistake)}." if check.mistake else ""
    parts = [check.message + name, marking_shown(result, check)]
    return printable("\n".join(filter(None, parts)))


def junit(result: Result) -> bytes:
    """Returns the result as JUnit XML, with a suite for each module."""
    root = ElementTree.Element("testsuites")
    for module in modules(result):
        tags = [JUNIT_TAGS.get(check.status) for check in module.checks]
        counts = {"failures": "failure", "errors": "error", "skipped": "skipped"}
        suite = ElementTree.SubElement(root, "testsuite", name=module.name, tests=str(len(tags)))
        suite.attrib.update({key: str(tags.count(tag)) for key, tag in counts.items()})
        for check, tag in zip(module.checks, tags, strict=True):
            # The id, because GitLab keeps only the first of two tests with one name.
            case = ElementTree.SubElement(
                suite, "testcase", classname=check.function, name=check.id
            )
            if tag:
                detail = ElementTree.SubElement(case, tag, message=printable(check.title))
                detail.text = explanation(check, result)
            elif check.marking:
                ElementTree.SubElement(case, "system-out").text = explanation(check, result)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def as_text_in_markdown(text: str) -> str:
    """Returns Markdown that shows the text as it is."""
    # One line of HTML: a blank line would end the block and let Markdown back in.
    return f"<pre>{html.escape(printable(text)).replace(chr(10), '&#10;')}</pre>"


def step_summary(result: Result) -> str:
    """Returns the result as Markdown, for the summary of a GitHub Actions step."""
    label = "Score" if result.is_handed_in else "Public checks"
    lines = [f"## {label}: {result.score:g}/{result.max_score:g}", ""]
    lines += [
        as_text_in_markdown(note) + "\n" for note in (*result.notes, next_step(result)) if note
    ]
    lines += ["| Function | Result | Points |", "|---|---|--:|"]
    details = []
    for module in modules(result):
        for function in module.functions:
            name, status = f"`{module.name}.{function.name}`", function.status
            points = f"{function.score:g}/{function.max_score:g}"
            lines.append(
                f"| {name} | {mark_for(function)} {word_for(function, result)} | {points} |"
            )
            if status not in ("passed", "todo") or function.marking:
                first = next(check for check in function.checks if check.status == status)
                text = explanation(first, result)[:LONGEST_EXPLANATION]
                details += ["", f"### {name}", "", as_text_in_markdown(text)]
    return "\n".join(lines + details) + "\n"


def classroom50(result: Result, env: Mapping[str, str]) -> dict[str, Any]:
    """Returns the result in Classroom 50's schema, which takes whole numbers only."""

    def whole(points: float) -> int:
        return math.floor(points + 0.5)

    needed = ("CLASSROOM", "ASSIGNMENT", "SUBMISSION_TAG", "COMMIT_URL", "RELEASE_URL")
    if missing := [name for name in needed if not env.get(name)]:
        raise UserError(f"--classroom50 needs {', '.join(missing)}, which its runner sets.")
    return {
        "schema": "classroom50/result/v1",
        "classroom": env["CLASSROOM"],
        "assignment": env["ASSIGNMENT"],
        "assignment_type": env.get("ASSIGNMENT_TYPE") or "individual",
        "owner": env.get("OWNER") or env.get("USERNAME", ""),
        "submission": env["SUBMISSION_TAG"],
        "commit": env["COMMIT_URL"],
        "release": env["RELEASE_URL"],
        "review": env.get("REVIEW_URL") or env["COMMIT_URL"],
        "datetime": datetime.now(timezone.utc).strftime("%Y-%m-%dT%H:%M:%SZ"),
        "score": max(0, whole(min(result.score, result.max_score))),
        "max-score": whole(result.max_score),
        "tests": [
            {
                "test-name": f"{check.module}: {check.title}",
                "passed": check.status == "passed",
                "score": whole(check.score),
                "max-score": whole(check.max_score),
            }
            for check in result.checks
        ],
    }
