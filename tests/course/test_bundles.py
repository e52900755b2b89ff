"""The autograders for Gradescope and CI, unpacked and run."""

import contextlib
import errno
import http.server
import json
import os
import re
import resource
import shutil
import ssl
import sys
import threading
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
import trustme
import yaml
from support import (
    HALF,
    PROJECT,
    RIGHT,
    STUB,
    configure,
    gradebook,
    make_course,
    notebook,
    ok,
    run,
    write,
)

from factorkit.grader.exercise.folder import REFERENCE

MIRA = {"name": "Mira Okonkwo", "email": "MOkonkwo@example.edu"}
ZOE = {"name": "Zoë Núñez", "email": "elsewhere@example.edu", "sid": "zn7"}
needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="Gradescope starts as root")


def like_gradescope():
    """A kernel without Landlock, and 768 MB."""
    import pyseccomp

    rules = pyseccomp.SyscallFilter(pyseccomp.ALLOW)
    for landlock_call in (444, 445, 446):
        rules.add_rule(pyseccomp.ERRNO(errno.ENOSYS), landlock_call)
    rules.load()
    resource.setrlimit(resource.RLIMIT_AS, (768 * 2**20, 768 * 2**20))


def without_chroot():
    import pyseccomp

    like_gradescope()
    rules = pyseccomp.SyscallFilter(pyseccomp.ALLOW)
    rules.add_rule(pyseccomp.ERRNO(errno.EPERM), "chroot")
    rules.load()


@pytest.fixture(scope="module")
def autograder(tmp_path_factory):
    """Installed by its own setup.sh; `make gradescope` does that on Gradescope's Python."""
    folder = tmp_path_factory.mktemp("gradescope")
    course = make_course(folder, 'modules = ["euclid"]', release=True)
    configure(course, 'deadline = "2026-03-04 23:59"\ntimezone = "America/Los_Angeles"')
    ok("export", course, "--to", "gradescope")
    root = folder / "autograder"
    with zipfile.ZipFile(course / "export/gradescope.zip") as bundle:
        assert bundle.getinfo("run_autograder").external_attr >> 16 & 0o111
        bundle.extractall(root / "source")
    python = os.environ.get("GRADESCOPE_PYTHON", sys.executable)
    write(folder, {"bin/python3": f'#!/bin/sh\nexec {python} "$@"\n'})
    (folder / "bin/python3").chmod(0o755)
    env = {"AUTOGRADER_ROOT": str(root), "PATH": f"{folder / 'bin'}:{os.environ['PATH']}"}
    set_up = run("bash", root / "source/setup.sh", env=env)
    assert set_up.code == 0, set_up.err

    def submit(metadata, answers_of="0042917", container=like_gradescope, code=RIGHT):
        text = metadata if isinstance(metadata, str) else json.dumps(metadata)
        key = (course / f"keys/{answers_of}.txt").read_bytes()
        write(
            root,
            {
                "submission_metadata.json": text,
                "submission/kit/euclid.py": code,
                "submission/answers.txt": key,
            },
        )
        run(
            "bash",
            root / "source/run_autograder",
            env={"AUTOGRADER_ROOT": str(root)},
            preexec_fn=container,
        )
        return json.loads((root / "results/results.json").read_text())

    submit.root = root
    return submit


@needs_root
def test_gradescope_grades_the_student_in_the_metadata(autograder):
    results = autograder({"users": [MIRA], "created_at": "2026-03-04T21:07:11.204518-08:00"})
    assert results["score"] == sum(test["max_score"] for test in results["tests"]) == 16
    assert results["output_format"] == "text"
    held = results["extra_data"]["confinement"]
    assert held["route"] == "user"
    assert all(held.values())


@needs_root
def test_gradescope_groups_staff_runs_and_lateness(autograder):
    assert autograder({"users": [ZOE, MIRA]}, "zn7")["score"] == 16
    assert autograder({"users": [MIRA]}, "zn7")["score"] <= 11
    for users in ([], None, [{"email": "staff@example.edu"}]):
        results = autograder({"users": users})
        assert (results["score"], "not on the course's roster" in results["output"]) == (10, True)
    late = {"created_at": "2026-03-05T09:00:00Z", "users": [MIRA]}
    assert autograder(late)["score"] == 14.4
    late["users"] = [{**MIRA, "assignment": {"due_date": "2026-03-06T00:00:00.000000-08:00"}}]
    assert autograder(late)["score"] == 16
    assert autograder({**late, "users": [{"email": "stranger@example.edu"}]})["score"] == 9


@needs_root
def test_gradescope_keeps_the_solutions_private_without_chroot(autograder):
    for folder in (autograder.root, *autograder.root.parents[:3]):
        folder.chmod(0o755)  # as open as /autograder is
    results = autograder({"users": [MIRA]}, container=without_chroot)
    assert (results["score"], results["extra_data"]["confinement"]["reads"]) == (16, True)


@needs_root
def test_gradescope_can_withhold_all_that_the_hidden_checks_found(autograder):
    settings = autograder.root / "source/course/course.toml"
    before = settings.read_text()
    settings.write_text(f'hidden_results = "after_deadline"\n{before}')
    subtle = RIGHT.replace("    while b:", "    while 0 < abs(b) < 10**60:")
    right, wrong = (autograder({"users": [MIRA]}, code=code) for code in (RIGHT, subtle))
    settings.write_text(before)
    assert wrong["score"] < right["score"] == sum(test["score"] for test in right["tests"])
    seen = [
        [each["output"], [test for test in each["tests"] if test["visibility"] == "visible"]]
        for each in (right, wrong)
    ]
    assert seen[0] == seen[1] and seen[0][1]
    assert {test["visibility"] for test in wrong["tests"]} == {"visible", "after_due_date"}


@needs_root
def test_gradescope_always_gets_a_file_and_a_fault_has_no_score(autograder):
    for metadata in ("{not json", "[]"):
        results = autograder(metadata)
        assert "score" not in results
        assert "course staff" in results["output"]


def test_a_bundle_installs_only_what_grading_needs(autograder):
    installed = {path.name for path in autograder.root.glob("venv/lib/*/site-packages/*")}
    assert "gmpy2" in installed
    assert not installed & {"numpy", "matplotlib", "openpyxl", "watchfiles", "latex2mathml"}


def test_a_bundle_asks_for_what_own_checks_import(course):
    exercise = shutil.copytree(REFERENCE / "euclid", course / "exercises/euclid")
    write(exercise, {"test_hidden.py": "import numpy, math"})
    ok("export", course, "--to", "github")
    assert (course / "export/github/requirements.txt").read_text().split()[1:] == ["numpy"]
    configure(course, "worked_answers = true")
    ok("export", course, "--to", "github")
    assert "latex2mathml" in (course / "export/github/requirements.txt").read_text()


def validate(schema, path):
    checked = run(
        sys.executable, "-m", "check_jsonschema", "--builtin-schema", f"vendor.{schema}", path
    )
    assert checked.code == 0, checked.out


def test_a_kits_workflows_fit_their_schemas(released):
    validate("github-workflows", released / "release/zn7/.github/workflows/feedback.yml")
    validate("gitlab-ci", released / "release/zn7/.gitlab-ci.yml")


@pytest.mark.parametrize("service", ["github", "gitlab"])
def test_the_staff_workflow_grades_cloned_repositories(course, tmp_path, service, autograder):
    ok("export", course, "--to", service)
    folder, secret = course / f"export/{service}", (course / "secret.txt").read_text()
    assert not any(secret.encode() in p.read_bytes() for p in folder.rglob("*") if p.is_file())
    path = folder / (".github/workflows/grade.yml" if service == "github" else ".gitlab-ci.yml")
    validate("github-workflows" if service == "github" else "gitlab-ci", path)
    workflow = yaml.safe_load(path.read_text())
    if service == "github":
        lines = [step["run"] for step in workflow["jobs"]["grade"]["steps"] if "run" in step]
    else:
        lines = workflow["grade"]["script"]
    repository = write(tmp_path / "repository", {"exercises/euclid.py": HALF})
    commit = "git init -q; git add .; git -c user.name=a -c user.email=a@example.edu commit -qm a"
    run("bash", "-c", commit, cwd=repository)
    write(folder, {"repositories.txt": f"zn7 {repository.as_uri()}\r\njberg {tmp_path}/none"})
    (wheel,) = folder.glob("*.whl")  # the same as Gradescope's, so one installation serves both
    assert wheel.read_bytes() == (autograder.root / "source" / wheel.name).read_bytes()
    env = {
        "PATH": f"{autograder.root}/venv/bin:/usr/bin:/bin",
        "FACTORKIT_SECRET": secret,
        "GITHUB_STEP_SUMMARY": str(tmp_path / "summary.md"),
    }
    assert lines[0] == "pip install -r requirements.txt"
    assert [run("bash", "-c", line, cwd=folder, env=env).code for line in lines[1:]] == [0, 0]
    assert gradebook(folder / "course") == {"0042917": "", "jberg": "", "zn7": "7"}
    assert len(ElementTree.parse(folder / "junit.xml").findall(".//skipped")) == 2
    assert service == "gitlab" or "7/10" in (tmp_path / "summary.md").read_text("utf-8")


def test_a_gradescope_group_is_not_told_one_members_reasons(autograder):
    settings = autograder.root / "source/course/course.toml"
    before = settings.read_text("utf-8")
    personal = '[overrides]\nzn7 = { add = 1, reason = "ill" }\n[extensions]\nzn7 = 2\n'
    settings.write_text(before + personal, "utf-8")
    try:
        alone, group = (autograder({"users": u}, "zn7") for u in ([ZOE], [ZOE, {"email": "a@b"}]))
    finally:
        settings.write_text(before, "utf-8")
    assert alone["score"] == group["score"] == 17
    assert "staff: ill" in alone["output"] and "Extension" in alone["output"]
    assert "staff: ill" not in str(group) and "Extension" not in str(group)


def git_host(stack, tls=None):
    """A server on the loopback address that asks for a password, and notes any that it gets."""
    passwords = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            passwords.extend(self.headers.get_all("Authorization", []))
            self.send_response(401)
            self.send_header("WWW-Authenticate", 'Basic realm="git"')
            self.send_header("Content-Length", "0")
            self.end_headers()

    server = stack.enter_context(http.server.HTTPServer(("127.0.0.1", 0), Handler))
    if tls:
        server.socket = tls.wrap_socket(server.socket, server_side=True)
    threading.Thread(target=server.serve_forever, args=(0.01,)).start()
    stack.callback(server.shutdown)
    return f"127.0.0.1:{server.server_port}", passwords


def test_the_token_goes_only_to_the_courses_own_host_over_https(course, tmp_path):
    ok("export", course, "--to", "github")
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    env = {"STUDENT_REPOS_TOKEN": "t", "GIT_SSL_CAINFO": str(tmp_path / "ca.pem"), "no_proxy": "*"}
    with contextlib.ExitStack() as stack:
        (own, to_own), (other, to_other) = git_host(stack, tls), git_host(stack, tls)
        plain, to_plain = git_host(stack)
        listed = f"a https://{own}/a\nb https://{other}/b\nc http://{plain}/c\n"
        folder = write(course / "export/github", {"repositories.txt": listed})
        for home in (f"https://{own}", f"http://{plain}"):
            run("bash", "fetch.sh", cwd=folder, env=env | {"GITHUB_SERVER_URL": home})
    assert (len(to_own), to_other, to_plain) == (1, [], [])


@pytest.mark.slow
def test_classroom50(course, tmp_path):
    ok("export", course, "--to", "classroom50")
    bundle = course / "export/classroom50"
    assert not any(
        "reference" in name for name in zipfile.ZipFile(next(bundle.glob("*.whl"))).namelist()
    )
    checkout = write(tmp_path / "checkout", {"exercises/euclid.py": STUB, "result.json": "forged"})
    write(
        checkout, {"notebooks/euclid.ipynb": notebook(f"{HALF}\ngcd?"), "checks/test_euclid.py": ""}
    )
    env = {"CLASSROOM": "cs1", "ASSIGNMENT": "lab", "OWNER": "zn7", "SUBMISSION_TAG": "submit/1"}
    env |= {"COMMIT_URL": "https://example.edu/c", "RELEASE_URL": "https://example.edu/r"}
    assert run(sys.executable, bundle / "autograder.py", cwd=checkout, env=env).code == 0
    result = json.loads(Path(checkout, "result.json").read_text())
    assert (result["schema"], result["score"], result["max-score"]) == (
        "classroom50/result/v1",
        3,
        4,
    )


def test_no_workflow_uploads_on_node_20():
    workflows = "".join(path.read_text() for path in PROJECT.glob("templates/ci/github-*"))
    assert workflows.count("upload-artifact@v6") == workflows.count("upload-artifact") == 2


def test_the_repositorys_own_workflow_is_valid_and_names_tests_that_exist():
    path = PROJECT / ".github/workflows/students.yml"
    validate("github-workflows", path)
    named = re.findall(r"tests/\S+", path.read_text())
    assert named and all((PROJECT / each).exists() for each in named)
