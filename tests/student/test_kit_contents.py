"""What students are sent holds nothing that they must not have."""

import ast
import io
import json
import re
import shutil
import zipfile

import pytest
from support import make_course, ok, snapshot, write, zipped

from factorkit.grader.course.folder import Course
from factorkit.grader.exercise.catalogue import entries
from factorkit.grader.exercise.folder import REFERENCE

SECRET_FILES = {"solution.py", "test_hidden.py", "mistakes.py", "problems.py", "explain.py"}
SECRET_FILES |= {"catalogue.toml", "brent.py", "notes.py"}


def unpacked(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            if name.endswith(".whl"):
                yield from unpacked(archive.read(name))
            else:
                yield name, archive.read(name).decode()


def texts_in(data):
    """A manifest carries files as strings."""
    if isinstance(data, dict):
        return [text for item in data.items() for part in item for text in texts_in(part)]
    return [data] if isinstance(data, str) else []


def bodies(source):
    """Of the functions that are long enough to give anything away."""
    try:
        functions = [n for n in ast.walk(ast.parse(source)) if isinstance(n, ast.FunctionDef)]
    except SyntaxError:
        return set()
    # What a hidden check keeps secret is its inputs, and they are in its decorators.
    parts = ([*n.decorator_list, *n.body[bool(ast.get_docstring(n)) :]] for n in functions)
    dumps = (ast.dump(ast.Module(nodes, [])) for nodes in parts)
    return {dump for dump in dumps if len(dump) > 200}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """Five built-in exercises, and an edited copy of the sixth with a new file in it."""
    course = make_course(tmp_path_factory.mktemp("contents"), "")
    shutil.copytree(REFERENCE / "rho", course / "exercises/rho")
    write(course, {"exercises/rho/notes.py": "STAFF_ONLY = 'what we ask at the viva'"})
    ok("release", course)
    ok("export", course, "--to", "classroom50")
    return course


@pytest.fixture(params=["kit", "CI bundle"])
def sent(request, course):
    if request.param == "kit":
        return dict(unpacked((course / "release/zn7.zip").read_bytes()))
    return dict(unpacked(zipped(snapshot(course / "export/classroom50"))))


def test_no_secret_part_of_an_exercise_is_sent(course, sent):
    assert "factorkit/public/dixon/verifiers.py" in sent
    assert not [name for name in sent if re.search("reference|hidden|staff|course/|problems", name)]
    manifests = [json.loads(text) for name, text in sent.items() if name.endswith("kit.json")]
    texts = [*sent.values(), *(text for manifest in manifests for text in texts_in(manifest))]
    exercises = Course(course).rubric.exercises
    assert exercises[3].public in texts
    secrets = [text for e in exercises for name, text in e.files.items() if name in SECRET_FILES]
    secrets += [entry.code for entry in entries(exercises)]
    secrets += [path.read_text("utf-8") for path in REFERENCE.glob("shared/[a-z]*.py")]
    everything = "\n".join(texts)
    assert [secret for secret in secrets if secret.strip() in everything] == []
    assert set().union(*map(bodies, secrets)) & set().union(*map(bodies, texts)) == set()


def test_no_answer_and_no_classmate_is_sent(course, sent):
    everything = "\n".join(sent.values())
    secrets = [(course / "secret.txt").read_text(), "0042917", "Okonkwo", "jberg", "van der Berg"]
    for student in ("zn7", "jberg"):
        problems = json.loads((course / f"problems/{student}.json").read_text())["problems"]
        numbers = problems[-1]["given"]["numbers"]
        secrets += [str(number["p" if student == "zn7" else "n"]) for number in numbers]
    key = (course / "keys/zn7.txt").read_text("utf-8")
    secrets += re.findall(r"(?:terms|gaps|tested) = (\d+, .*)", key)
    assert [secret for secret in secrets if secret in everything] == []
