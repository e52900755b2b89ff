"""One mail for each student: written as files, and sent only when asked."""

import re
from collections.abc import Sequence
from email import policy, utils
from email.headerregistry import Address
from email.message import EmailMessage

from ... import files
from ...errors import UserError
from ...notices import Kind, Notice, to_staff
from ...text import counted, printable
from ..assignment import Assignment
from ..record.facts import Grade
from .outbox import Letter, Outbox
from .published import (
    Feedback,
    feedback,
    is_final,
    left_out,
    not_final,
    published_grades,
    reminders,
)

ADDRESS = re.compile(
    r"[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[\w-]+(\.[\w-]+)*", re.ASCII
)


def mail(assignment: Assignment, send: bool, again: Sequence[str] = ()) -> list[Notice]:
    """Writes each student's mail, and may send it. Those in `again` are mailed in any case."""
    grades, folder = published_grades(assignment), assignment.place("export") / "mail"
    addressed, without = _by_address(assignment, list(filter(is_final, grades)))
    outbox = _outbox(assignment, again) if send else None
    letters = []
    for grade in addressed:
        own, path = feedback(assignment, grade), folder / f"{grade.student.id}.eml"
        files.write(path, _message(assignment, own).as_bytes())
        letters.append(Letter.of(own, path))
    written = {letter.path for letter in letters}
    for stale in set(folder.glob("*.eml")) - written:
        stale.unlink()
    if outbox:
        outbox.send(letters)
    done = outbox.tally() if outbox else _how_to_send(assignment)
    return [
        *reminders(assignment, grades),
        *(outbox.notices if outbox else ()),
        *not_final(grades),
        *left_out("roster.csv has no email that is theirs alone", without),
        to_staff(Kind.DONE, f"Wrote {counted(len(written), 'mail')} to {folder}. {done}"),
    ]


def _how_to_send(assignment: Assignment) -> str:
    if assignment.config.mail.host:
        return "Nothing was sent: look at one, and then pass --send."
    return "Nothing was sent: look at one, set [mail] in course.toml, and then pass --send."


def _outbox(assignment: Assignment, again: Sequence[str]) -> Outbox:
    settings = assignment.config.mail
    if not (settings.host and ADDRESS.fullmatch(utils.parseaddr(settings.sender)[1])):
        raise UserError(
            '--send needs host = "..." and sender = "you@..." under [mail] in course.toml.'
        )
    return Outbox(assignment, again)


def _by_address(assignment: Assignment, grades: list[Grade]) -> tuple[list[Grade], list[str]]:
    """Returns the grades of those with an address of their own, and the ids of the others."""
    roster, addressed, without = assignment.course.roster, [], []
    for grade in grades:
        email = grade.student.email
        if ADDRESS.fullmatch(email) and len(roster.having("email", email)) == 1:
            addressed.append(grade)
        else:
            without.append(grade.student.id)
    return addressed, without


def _one_line(text: str) -> str:
    """Returns the text for a header. =? would start an encoded word, which can hold a newline."""
    return printable(" ".join(text.split())).replace("=?", "= ?")


def _message(assignment: Assignment, own: Feedback) -> EmailMessage:
    student, result, sender = own.grade.student, own.result, assignment.config.mail.sender
    message = EmailMessage(policy.SMTP)
    if sender:
        message["From"] = _one_line(sender)
    message["To"] = Address(_one_line(student.name), addr_spec=student.email)
    message["Subject"] = _one_line(f"Feedback: {assignment.config.title}")
    message["Date"] = utils.formatdate()
    message["Message-ID"] = utils.make_msgid(
        domain=utils.parseaddr(sender)[1].rpartition("@")[2] or "invalid"
    )
    score = f"Your score for {assignment.config.title} is {result.score:g} of {result.max_score:g}."
    message.set_content(
        f"{score}\n\nYour report is attached. Open it in a browser.\n", cte="quoted-printable"
    )
    message.add_attachment(own.page, subtype="html", filename="feedback.html", cte="base64")
    return message
