"""Packs this very installation as wheels, so that kits and bundles need no package index for it."""

import base64
import functools
import hashlib
import importlib.metadata
import re
from pathlib import Path

import factorkit

from .. import files
from ..exercise.folder import default_exercises
from ..seam import ROOT

STUDENT_NEEDS = {"hypothesis", "pytest", "jinja2", "psutil", "charset-normalizer", "watchfiles"}
STUDENT_NEEDS |= {"tomli", "landlock", "pyseccomp"}
SHIPPED = (".py", ".toml", ".j2", ".md", ".css")


def _requirements() -> list[str]:
    return [
        line for line in importlib.metadata.requires("factorkit") or [] if "extra ==" not in line
    ]


@functools.cache
def student_wheel() -> tuple[str, bytes]:
    """Lists what goes in, so that a new staff folder stays out by default."""
    patterns = ["grader/*", "templates/*"]
    folders = "exercise intake sandbox scoring feedback reports student hints public symptoms"
    patterns += [f"grader/{name}/*" for name in folders.split()]
    needs = [line for line in _requirements() if re.split(r"[^\w-]", line)[0] in STUDENT_NEEDS]
    return _wheel("factorkit_student", patterns, needs)


@functools.cache
def staff_wheel() -> tuple[str, bytes]:
    return _wheel("factorkit", ["grader/**/*", "reference/**/*", "templates/**/*"], _requirements())


def _wheel(name: str, patterns: list[str], needs: list[str]) -> tuple[str, bytes]:
    paths = [path for pattern in patterns for path in ROOT.glob(pattern) if path.suffix in SHIPPED]
    sources = {path.relative_to(ROOT).as_posix(): path for path in paths}
    sources["exercises/__init__.py"] = ROOT / "exercises/__init__.py"
    sources |= {path.name: path for path in Path(factorkit.__file__).parent.glob("*.py")}
    contents = {f"factorkit/{where}": path.read_bytes() for where, path in sources.items()}
    contents |= {f"factorkit/exercises/{e.name}.py": e.stub.encode() for e in default_exercises()}

    stem = f"{name}-{factorkit.__version__}"
    metadata = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {factorkit.__version__}"]
    metadata += ["License: MIT", "Requires-Python: >=3.10", *(f"Requires-Dist: {n}" for n in needs)]
    for file, lines in {
        "METADATA": metadata,
        "WHEEL": ["Wheel-Version: 1.0", "Root-Is-Purelib: true", "Tag: py3-none-any"],
        "entry_points.txt": ["[console_scripts]", "factorkit = factorkit.grader.cli:main"],
    }.items():
        contents[f"{stem}.dist-info/{file}"] = "".join(f"{line}\n" for line in lines).encode()
    record = [
        f"{path},sha256={_hash(data)},{len(data)}\n" for path, data in sorted(contents.items())
    ]
    contents[f"{stem}.dist-info/RECORD"] = "".join(
        [*record, f"{stem}.dist-info/RECORD,,\n"]
    ).encode()
    return f"{stem}-py3-none-any.whl", files.as_zip(contents)


def _hash(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")


def package_names(modules: tuple[str, ...]) -> list[str]:
    """What to ask pip for, in order to import these."""
    providers = importlib.metadata.packages_distributions() if modules else {}
    return sorted({providers.get(module, [module])[0] for module in modules})
