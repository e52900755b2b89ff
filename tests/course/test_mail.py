"""Feedback by mail, through a real server on the loopback address."""

import email
import email.policy
import itertools
import subprocess
import types

import pytest
from support import (
    FACTORKIT,
    RIGHT,
    ROSTER,
    cli,
    configure,
    grade_class,
    make_course,
    ok,
    refusal,
    wait_until,
    write,
)

from factorkit.grader.course.deliver import outbox

SMALL = 'modules = ["euclid"]\nworksheet = false'
WORK = {f"{id_}/euclid.py": RIGHT for id_ in ("0042917", "jberg", "zn7")}


def parsed(data):
    return email.message_from_bytes(data, policy=email.policy.default)


def test_mail_is_only_written_and_a_name_adds_no_header(tmp_path):
    roster = ROSTER.replace("Joost van der Berg", "=?utf-8?q?J=0ABcc:_a@example.edu?=")
    course = make_course(tmp_path, SMALL + '\ntitle = "Lab\\nBcc: b@example.edu"', roster)
    grade_class(course, WORK | {"zn7/euclid.py": RIGHT.replace("1 < d < n", "1 < d <= n")})
    assert "Nothing was sent: look at one, set [mail]" in ok("return", course, "--to", "email")
    for id_ in ("jberg", "zn7"):
        message = parsed((course / f"export/mail/{id_}.eml").read_bytes())
        assert [each.addr_spec for each in message["To"].addresses] == [f"{id_}@example.edu"]
        assert "Bcc" not in message
    page = next(message.iter_attachments()).get_content()
    assert "Zoë" in page and "Mira" not in page and "if 1 &lt; d &lt; n" not in page


def test_a_shared_address_gets_no_mail(tmp_path):
    course = make_course(tmp_path, SMALL, ROSTER.replace("jberg@", "zn7@"))
    grade_class(course, WORK)
    assert "theirs alone: jberg, zn7" in ok("return", course, "--to", "email")


@pytest.fixture
def inbox(course, mail_server):
    settings = (
        f'sender = "Staff <staff@example.edu>"\nhost = "127.0.0.1"\nport = {mail_server.port}'
    )
    configure(course, f"[mail]\n{settings}")
    grade_class(course, WORK)
    return mail_server


def send(course):
    return "return", course, "--to", "email", "--send"


def test_each_is_mailed_once_and_again_only_if_their_feedback_changes(course, inbox):
    assert "Sent 3" in ok(*send(course))
    assert "Sent 0" in ok(*send(course))
    write(course, {"marks.csv": "id,item,points,comment\nzn7,gcd,6,"})
    grade_class(course, WORK)
    assert "Sent 1" in ok(*send(course))
    assert [to.partition("@")[0] for to in inbox.received] == ["mokonkwo", "jberg", "zn7", "zn7"]


def test_a_killed_run_resumes_and_mails_nobody_twice(course, inbox):
    with subprocess.Popen([*FACTORKIT, *send(course)]) as first:
        inbox.on_mail = lambda: (inbox.received and first.kill()) or "250 OK"
        wait_until(lambda: first.poll() is not None)
    inbox.on_mail = lambda: "250 OK"
    assert "stopped while mailing jberg" in ok(*send(course))
    assert len(inbox.received) == len(set(inbox.received)) == 3
    assert "Sent 1" in ok(*send(course), "--again", "jberg")
    assert "stopped" not in ok(*send(course)) and len(inbox.received) == 4


@pytest.fixture
def pauses(monkeypatch):
    """The seconds that the outbox waits, without the waiting."""
    waited = []
    clock = types.SimpleNamespace(sleep=waited.append, monotonic=lambda: sum(waited))
    monkeypatch.setattr(outbox, "time", clock)
    return waited


@pytest.mark.parametrize("reply", ["451 4.7.500 Server busy", "421 4.4.2 Too many messages"])
def test_a_busy_server_is_waited_for(course, inbox, pauses, reply):
    replies = iter(["250 OK", reply, reply, reply, "250 OK", "250 OK"])
    inbox.on_mail = lambda: next(replies)
    assert "Sent 3" in ok(*send(course))
    assert len(inbox.received) == len(set(inbox.received)) == 3 and sum(pauses) == 3


def test_a_server_that_hangs_up_after_each_mail_gets_them_all(course, inbox, pauses):
    turns = itertools.cycle([False, True])
    inbox.hangs_up_at = lambda: next(turns)
    assert "Sent 3" in ok(*send(course))
    assert len(inbox.received) == len(set(inbox.received)) == 3


@pytest.mark.parametrize("reply", ["550 No", "451 Not now"])
def test_mail_that_is_not_sent_is_an_error_and_is_tried_next_time(course, inbox, pauses, reply):
    inbox.on_mail = lambda: reply
    ran = cli(*send(course))
    assert ran.code == 1 and f"refused the mail to jberg: {reply}" in ran.out
    assert "3 could not be sent" in ran.out and sum(pauses) < 70
    inbox.on_mail = lambda: "250 OK"
    assert "Sent 3" in ok(*send(course))


def test_a_limit_for_each_minute_is_kept(course, inbox, pauses):
    configure(course, "per_minute = 30")
    ok(*send(course))
    assert sum(pauses) == 4


def test_a_score_that_goes_back_is_mailed_again(course, inbox):
    for marks in ("", "zn7,euclid,0,", ""):
        write(course, {"marks.csv": f"id,item,points,comment\n{marks}"})
        ok("grade-class", course)
        ok(*send(course))
    assert inbox.received.count("zn7@example.edu") == 3 and len(inbox.received) == 5
    assert "is 10 of 10" in parsed(inbox.messages[-1]).get_body().get_content()


def test_worked_answers_are_mailed_once_they_are_turned_on(tmp_path, mail_server):
    settings = f'sender = "staff@example.edu", host = "127.0.0.1", port = {mail_server.port}'
    course = make_course(tmp_path, f'modules = ["euclid"]\nmail = {{ {settings} }}', release=True)
    grade_class(course, {"zn7/euclid.py": RIGHT})
    assert "Sent 1" in ok(*send(course))
    configure(course, "worked_answers = true")
    ok("grade-class", course)
    assert "Sent 1" in ok(*send(course)) and "Sent 0" in ok(*send(course))


def test_an_oauth_token_signs_in_and_is_never_shown(course, inbox, monkeypatch):
    monkeypatch.delenv("FACTORKIT_SMTP_PASSWORD")
    monkeypatch.setenv("FACTORKIT_SMTP_TOKEN", "expired")
    said = refusal(*send(course))
    assert "FACTORKIT_SMTP_TOKEN" in said and "expired" not in said
    monkeypatch.setenv("FACTORKIT_SMTP_TOKEN", "a-token")
    assert "Sent 3" in ok(*send(course))


@pytest.mark.parametrize("mail_server", [{}], indirect=True)
def test_nothing_goes_without_tls(course, inbox):
    assert "with TLS" in refusal(*send(course))
    assert inbox.received == []


@pytest.mark.parametrize("variable", ["FACTORKIT_SMTP_PASSWORD", "SSL_CERT_FILE"])
def test_nothing_goes_with_a_wrong_password_or_certificate(course, inbox, monkeypatch, variable):
    monkeypatch.setenv(variable, "wrong")
    assert "Cannot sign in" in refusal(*send(course))
    assert inbox.received == []
