"""One mail for each student: written as files, and sent only when asked."""

import contextlib
import json
import os
import re
import smtplib
import ssl
from collections import Counter
from collections.abc import Iterator
from email import policy, utils
from email.headerregistry import Address
from email.message import EmailMessage
from pathlib import Path

from ... import files
from ...errors import UserError
from ...text import counted, folded, printable
from ..folder import Course
from ..record.memo import key_of
from ..settings.config import Mail
from .returning import Feedback, ready

FORMAT = 1
PASSWORD_VARIABLE = "FACTORKIT_SMTP_PASSWORD"
ADDRESS = re.compile(
    r"[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[\w-]+(\.[\w-]+)*", re.ASCII
)
IMPLICIT_TLS_PORT = 465
REFUSALS = (smtplib.SMTPRecipientsRefused, smtplib.SMTPSenderRefused, smtplib.SMTPDataError)


def mail(course: Course, send: bool) -> list[str]:
    notes, folder, written = list[str](), course.place("export") / "mail", set[Path]()
    with course.locked(), contextlib.ExitStack() as stack:
        outbox = stack.enter_context(Outbox(course, notes)) if send else None
        for feedback in _with_an_address(course, notes):
            message = _message(course, feedback)
            files.write(path := folder / f"{feedback.student.id}.eml", message.as_bytes())
            written.add(path)
            if outbox:
                outbox.send(feedback, message)
        for stale in set(folder.glob("*.eml")) - written:
            stale.unlink()
    done = outbox.tally() if outbox else "Nothing was sent: look at one, and then pass --send."
    return [*notes, f"Wrote {counted(len(written), 'mail')} to {folder}. {done}"]


def _with_an_address(course: Course, notes: list[str]) -> Iterator[Feedback]:
    uses, without = Counter(folded(student.email) for student in course.roster), []
    for feedback in ready(course, notes):
        email = feedback.student.email
        if ADDRESS.fullmatch(email) and uses[folded(email)] == 1:
            yield feedback
        else:
            without.append(feedback.student.id)
    if without:
        notes.append(
            f"Left out, as roster.csv has no email that is theirs alone: {', '.join(without)}."
        )


def _one_line(text: str) -> str:
    """Without =?, which starts an encoded word, and so could bring a line break back."""
    return printable(" ".join(text.split())).replace("=?", "= ?")


def _message(course: Course, feedback: Feedback) -> EmailMessage:
    student, result, sender = feedback.student, feedback.result, course.config.mail.sender
    message = EmailMessage(policy.SMTP)
    if sender:
        message["From"] = _one_line(sender)
    message["To"] = Address(_one_line(student.name), addr_spec=student.email)
    message["Subject"] = _one_line(f"Feedback: {course.config.title}")
    message["Date"] = utils.formatdate()
    message["Message-ID"] = utils.make_msgid(
        domain=utils.parseaddr(sender)[1].rpartition("@")[2] or "invalid"
    )
    score = f"Your score for {course.config.title} is {result.score:g} of {result.max_score:g}."
    message.set_content(
        f"{score}\n\nYour report is attached. Open it in a browser.\n", cte="quoted-printable"
    )
    message.add_attachment(feedback.page, subtype="html", filename="feedback.html", cte="base64")
    return message


class Outbox(contextlib.ExitStack):
    """A mail is recorded before it goes, so a killed run can miss one but never repeat it."""

    def __init__(self, course: Course, notes: list[str]) -> None:
        super().__init__()
        self.settings, self.notes, self.counts = course.config.mail, notes, Counter[str]()
        if not (self.settings.host and ADDRESS.fullmatch(utils.parseaddr(self.settings.sender)[1])):
            raise UserError(
                '--send needs host = "..." and sender = "you@..." under [mail] in course.toml.'
            )
        self.path, self.states = course.place("grades") / "mailed.jsonl", dict[str, str]()
        for line in self.path.read_bytes().splitlines() if self.path.exists() else ():
            with contextlib.suppress(ValueError):  # the line at which a run was killed
                record = json.loads(line)
                self.states[record["feedback"]] = record["state"]
        self._server: smtplib.SMTP | None = None

    def send(self, feedback: Feedback, message: EmailMessage) -> None:
        student, result = feedback.student, feedback.result
        marks = [(mark.item, mark.points, mark.comment) for mark in result.marks]
        key = key_of(
            folded(student.email),
            result.provenance["submission_sha256"],
            float(result.score),
            marks,
        )
        if self.states.get(key) == "sending":
            self.notes.append(
                f"A run stopped while mailing {student.id}, so it may not have gone. To send "
                f"it anyway, delete their last line of {self.path}."
            )
        if self.states.get(key) in ("sending", "sent"):
            self.counts["before"] += 1
            return
        self._server = self._server or self.enter_context(_connected(self.settings))
        self._record(student.id, key, "sending")
        try:
            self._server.send_message(message, to_addrs=[student.email])
        except REFUSALS as error:
            self._record(student.id, key, "refused")
            self.notes.append(f"The server refused the mail to {student.id}: {error}")
        except OSError as error:
            raise UserError(
                f"Mailing stopped at {student.id} ({error}). Run it again to go on."
            ) from error
        else:
            self._record(student.id, key, "sent")

    def _record(self, id_: str, key: str, state: str) -> None:
        self.counts[state] += 1
        with self.path.open("a", encoding="utf-8") as file:
            file.write(
                "\n" + json.dumps({"format": FORMAT, "id": id_, "feedback": key, "state": state})
            )
            file.flush()
            os.fsync(file.fileno())

    def tally(self) -> str:
        return f"Sent {self.counts['sent']}; {self.counts['before']} had been mailed before."


@contextlib.contextmanager
def _connected(settings: Mail) -> Iterator[smtplib.SMTP]:
    """Nothing goes out, the password least of all, without TLS and a certificate that checks."""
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
