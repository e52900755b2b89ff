"""One mail for each student: written as files, and sent only when asked."""

import contextlib
import os
import re
import smtplib
import ssl
from collections import Counter
from collections.abc import Iterator, Sequence
from email import policy, utils
from email.headerregistry import Address
from email.message import EmailMessage

from ... import files
from ...errors import UserError
from ...lms.common.student import Student
from ...notices import Kind, Notice, to_staff
from ...text import counted, folded, printable
from ..assignment import Assignment
from ..record.facts import Grade, key_of
from ..settings.config import Mail
from .published import (
    Feedback,
    feedback,
    is_final,
    left_out,
    not_final,
    published_grades,
    reminders,
)

PASSWORD_VARIABLE = "FACTORKIT_SMTP_PASSWORD"
ADDRESS = re.compile(
    r"[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[\w-]+(\.[\w-]+)*", re.ASCII
)
IMPLICIT_TLS_PORT = 465
REFUSALS = (smtplib.SMTPRecipientsRefused, smtplib.SMTPSenderRefused, smtplib.SMTPDataError)


def mail(assignment: Assignment, send: bool, again: Sequence[str] = ()) -> list[Notice]:
    """Writes each student's mail, and may send it. Those in `again` are mailed in any case."""
    grades, folder = published_grades(assignment), assignment.place("export") / "mail"
    addressed, without = _by_address(assignment, list(filter(is_final, grades)))
    written = set()
    with contextlib.ExitStack() as stack:
        outbox = stack.enter_context(Outbox(assignment, again)) if send else None
        for grade in addressed:
            own = feedback(assignment, grade)
            message = _message(assignment, own)
            files.write(path := folder / f"{grade.student.id}.eml", message.as_bytes())
            written.add(path)
            if outbox:
                outbox.send(own, message)
    for stale in set(folder.glob("*.eml")) - written:
        stale.unlink()
    done = outbox.tally() if outbox else "Nothing was sent: look at one, and then pass --send."
    return [
        *reminders(assignment, grades),
        *(outbox.notices if outbox else ()),
        *not_final(grades),
        *left_out("roster.csv has no email that is theirs alone", without),
        to_staff(Kind.DONE, f"Wrote {counted(len(written), 'mail')} to {folder}. {done}"),
    ]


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


def _digest(own: Feedback) -> str:
    """Returns a hash of what makes feedback worth sending again. Earlier releases stored these."""
    email, result = folded(own.grade.student.email), own.result
    marks = [(mark.item, mark.points, mark.comment) for mark in result.marks]
    return key_of(email, result.provenance["submission_sha256"], float(result.score), marks)


class Outbox(contextlib.ExitStack):
    """Sends mail. Each is recorded before it goes, so a killed run can miss one but repeat none."""

    def __init__(self, assignment: Assignment, again: Sequence[str]) -> None:
        super().__init__()
        self.assignment, self.settings = assignment, assignment.config.mail
        if not (self.settings.host and ADDRESS.fullmatch(utils.parseaddr(self.settings.sender)[1])):
            raise UserError(
                '--send needs host = "..." and sender = "you@..." under [mail] in course.toml.'
            )
        self.record = assignment.course.record
        self.again = [assignment.course.everyone.named(label, "--again: ") for label in again]
        self.notices: list[Notice] = []
        self.counts = Counter[str]()
        self._server: smtplib.SMTP | None = None

    def send(self, own: Feedback, message: EmailMessage) -> None:
        """Sends the message, unless the student has had this feedback."""
        student, digest = own.grade.student, _digest(own)
        state = dict(self.record.mail_log(self.assignment.label, student)).get(digest)
        if state in ("sending", "sent") and student not in self.again:
            self.counts["before"] += 1
            if state == "sending":
                text = (
                    f"A run stopped while mailing {student.id}, so it may not have gone. To send "
                    f"it anyway, pass --again {student.id}."
                )
                self.notices.append(to_staff(Kind.MAIL, text, student.id))
            return
        self._server = self._server or self.enter_context(_connected(self.settings))
        self._log(student, digest, "sending")
        try:
            self._server.send_message(message, to_addrs=[student.email])
        except REFUSALS as error:
            self._log(student, digest, "refused")
            text = f"The server refused the mail to {student.id}: {error}"
            self.notices.append(to_staff(Kind.MAIL, text, student.id))
        except OSError as error:
            raise UserError(
                f"Mailing stopped at {student.id} ({error}). Run it again to go on."
            ) from error
        else:
            self._log(student, digest, "sent")

    def _log(self, student: Student, digest: str, state: str) -> None:
        self.counts[state] += 1
        self.record.log_mail(self.assignment.label, student, digest, state)

    def tally(self) -> str:
        return f"Sent {self.counts['sent']}; {self.counts['before']} had been mailed before."


@contextlib.contextmanager
def _connected(settings: Mail) -> Iterator[smtplib.SMTP]:
    """Signs in to the server. Nothing goes out without TLS and a valid certificate."""
    password, tls = os.environ.get(PASSWORD_VARIABLE, ""), ssl.create_default_context()
    if settings.user and not password:
        raise UserError(f"Set {PASSWORD_VARIABLE} to the password of {settings.user}.")
    try:
        if settings.port == IMPLICIT_TLS_PORT:
            server: smtplib.SMTP = smtplib.SMTP_SSL(
                settings.host, settings.port, timeout=60, context=tls
            )
        else:
            server = smtplib.SMTP(settings.host, settings.port, timeout=60)
            server.starttls(context=tls)
        if password:
            server.login(settings.user or utils.parseaddr(settings.sender)[1], password)
    except (OSError, UnicodeError) as error:
        raise UserError(
            f"Cannot sign in to {settings.host} with TLS ({error}). Check [mail] in course.toml "
            f"and {PASSWORD_VARIABLE}."
        ) from error
    try:
        yield server
    finally:
        with contextlib.suppress(OSError):
            server.quit()
