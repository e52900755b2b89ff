"""The package as pip installs it, used from outside the checkout."""

import shutil
import sys
import zipfile

from support import PROJECT, environment_without_factorkit, gradebook, rows, run, snapshot

PIP = [sys.executable, "-m", "pip"]


def test_a_wheel_and_a_git_install_both_hold_everything_for_the_demo(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(
        PROJECT, source, ignore=shutil.ignore_patterns(".venv*", ".git", ".*cache", "*-demo")
    )
    commit = "git init -q; git add .; git -c user.name=a -c user.email=a@example.edu commit -qm a"
    run("bash", "-c", commit, cwd=source)
    assert run(*PIP, "wheel", "--no-deps", "--wheel-dir", tmp_path, source).code == 0
    wheel = next(tmp_path.glob("*.whl"))
    with zipfile.ZipFile(wheel) as archive:
        assert all(name.startswith("factorkit") for name in archive.namelist())
    installed = []
    for name, what in (("wheel", wheel), ("git", f"git+{source.as_uri()}")):
        python = environment_without_factorkit(tmp_path / name)
        options = ["--no-deps", "--no-compile", "--ignore-installed"]
        assert run(*PIP, "--python", python, "install", *options, what).code == 0
        installed.append(snapshot(next((tmp_path / name).glob("lib/*/site-packages/factorkit"))))
    assert installed[0] == installed[1]

    shutil.rmtree(source)
    demo = run(tmp_path / "git/bin/factorkit", "demo", cwd=tmp_path)
    assert demo.code == 0, demo.err
    scores = gradebook(tmp_path / "factorkit-demo/course")
    assert (scores["complete"], scores["half-done"], scores["no-show"]) == ("168", "61", "")
    assert 100 < float(scores["typical-mistakes"]) < float(scores["endless-loop"]) < 168
    term = tmp_path / "factorkit-demo/term"
    assert rows(term / "grades/term.csv")[0] == ["id", "hw1", "hw2", "total"]
    assert len(list(term.glob("export/hw?/mail/*.eml"))) == 4
