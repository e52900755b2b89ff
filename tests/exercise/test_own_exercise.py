"""Follows docs/own-exercise.md."""

import json
import re

from support import PROJECT, cli, ok, refusal, write

PAGE = (PROJECT / "docs/own-exercise.md").read_text("utf-8")
FILES = dict(re.findall(r"^`(\S+)`\n```\w+\n(.*?)```", PAGE, re.MULTILINE | re.DOTALL))


def test_the_walk(course, tmp_path, monkeypatch):
    write(course, FILES)
    assert "✗" not in ok("selftest", course, "--only", "totient")
    ok("release", course)
    kit = course / "release/zn7"
    assert "NotImplementedError" in (kit / "exercises/totient.py").read_text()
    assert "<math" in (kit / "handouts/totient.html").read_text("utf-8")
    assert not any(b"q - 1" in path.read_bytes() for path in kit.glob("*/*.json"))

    monkeypatch.chdir(kit)
    assert "multiples of p" in ok("hint", "totient")
    assert cli("check", "totient").code == 1
    write(kit, {"exercises/totient.py": "def totient(p, q): return (p - 1) * (q - 1)"})
    assert cli("check", "totient").code == 0
    ok("grade", kit, "--course", course, "--only", "totient", "--json", tmp_path / "r.json")
    result = json.loads((tmp_path / "r.json").read_text())
    assert (result["score"], result["max_score"]) == (3, 5)
    assert result["checks"][1]["mistake"] == "equal-primes-overlooked"


def test_a_slip_in_an_exercise_is_told_to_staff(course):
    write(course, {**FILES, "exercises/totient/test_public.py": "def test_a(totient): pass"})
    assert "@points" in refusal("release", course)
    write(course, {**FILES, "exercises/totient/hints.toml": "totient = ["})
    assert "hints.toml" in refusal("release", course)
    write(course, {**FILES, "exercises/totient/mistakes.py": "import nothing_such"})
    assert "nothing_such" in refusal("release", course)
