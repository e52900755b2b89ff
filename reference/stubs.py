"""Rewrites exercises/ from the model solutions: `make stubs`."""

from factorkit.grader.exercise.folder import built_in_exercises
from factorkit.grader.files import ROOT

if __name__ == "__main__":
    for exercise in built_in_exercises():
        (ROOT / f"exercises/{exercise.name}.py").write_text(exercise.stub, encoding="utf-8")
