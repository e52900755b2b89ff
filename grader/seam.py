"""The only way from the grader to the reference. A student kit has nothing behind it."""

import importlib
from pathlib import Path
from types import ModuleType

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = ROOT / "reference"


def has_reference() -> bool:
    return (REFERENCE / "solutions").is_dir()


def reference(name: str) -> ModuleType:
    return importlib.import_module(f"factorkit.reference.{name}")
