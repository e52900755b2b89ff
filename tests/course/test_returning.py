"""Feedback in bulk, and by mail through a real server on the loopback address."""

import email
import email.policy
import io
import subprocess
import zipfile

import pytest
from exports import BRIGHTSPACE, CANVAS, MOODLE
from support import (
    FACTORKIT,
    HALF,
    RIGHT,
    ROSTER,
    configure,
    grade_class,
    make_course,
    ok,
    refusal,
    wait_until,
    write,
    zipped,
)

SMALL = 'modules = ["euclid"]\nworksheet = false'
WORK = {f"{id_}/euclid.py": RIGHT for id_ in ("0042917", "jberg", "zn7")}


def returned(tmp_path, roster, contents, platform, settings=""):
    course = make_course(tmp_path, f"{SMALL}\n{settings}", roster)
    grade_class(course, contents)
    said = ok("return", course, "--to", platform)
    with zipfile.ZipFile(course / f"export/{platform}-feedback.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}, said


def test_canvas_gets_each_students_own_name_and_type_back(tmp_path):
    mira, joost = "okonkwomira_LATE_4711_880123_work.zip", "vanderbergjoost_4712_880456_euclid.py"
    files, _ = returned(
        tmp_path, CANVAS, {mira: zipped({"euclid.py": RIGHT}), joost: HALF}, "canvas"
    )
    page = zipfile.ZipFile(io.BytesIO(files[mira])).read("feedback.html").decode()
    assert "Mira" in page and "Joost" not in page
    assert b"# Score: 7/10" in files[joost] and b"Mira" not in files[joost]


@pytest.mark.parametrize(
    ("platform", "roster", "given"),
    [
        ("moodle", MOODLE, "Mira Okonkwo_73019_assignsubmission_file{}"),
        ("brightspace", BRIGHTSPACE, "51234-770042 - Mira Okonkwo - Mar 4, 2026 907 PM{}"),
    ],
)
def test_folders_keep_the_downloads_names(tmp_path, platform, roster, given):
    files, _ = returned(tmp_path, roster, {given.format("/euclid.py"): RIGHT}, platform)
    assert list(files) == [given.format("/feedback.html")]
    assert b"Mira" in files.popitem()[1]


def test_a_file_that_several_share_gets_nobodys_report(tmp_path):
    team = "okonkwomira_4711_880123_euclid.py"
    contents = {team: RIGHT, "nunezzoe_4713_880999_euclid.py": RIGHT}
    files, said = returned(
        tmp_path, CANVAS, contents, "canvas", f'[matches]\n"{team}" = ["0042917", "jberg"]'
    )
    assert team not in files and "0042917, 0042918" in said


def test_a_plain_folder_cannot_be_uploaded(course):
    grade_class(course, WORK)
    assert "--to email" in refusal("return", course, "--to", "canvas")


def parsed(data):
    return email.message_from_bytes(data, policy=email.policy.default)


def test_mail_is_only_written_and_a_name_adds_no_header(tmp_path):
    roster = ROSTER.replace("Joost van der Berg", "=?utf-8?q?J=0ABcc:_a@example.edu?=")
    course = make_course(tmp_path, SMALL + '\ntitle = "Lab\\nBcc: b@example.edu"', roster)
    grade_class(course, WORK | {"zn7/euclid.py": RIGHT.replace("1 < d < n", "1 < d <= n")})
    assert "Nothing was sent" in ok("return", course, "--to", "email")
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


def test_a_refused_mail_is_tried_again(course, inbox):
    replies = iter(["250 OK", "451 Try later", "250 OK", "250 OK"])
    inbox.on_mail = lambda: next(replies)
    assert "refused the mail to jberg" in ok(*send(course))
    assert "Sent 1" in ok(*send(course))


@pytest.mark.parametrize("mail_server", [{}], indirect=True)
def test_nothing_goes_without_tls(course, inbox):
    assert "with TLS" in refusal(*send(course))
    assert inbox.received == []


@pytest.mark.parametrize("variable", ["FACTORKIT_SMTP_PASSWORD", "SSL_CERT_FILE"])
def test_nothing_goes_with_a_wrong_password_or_certificate(course, inbox, monkeypatch, variable):
    monkeypatch.setenv(variable, "wrong")
    assert "Cannot sign in" in refusal(*send(course))
    assert inbox.received == []
