"""Packs this very installation as wheels, so that kits and bundles need no package index for it."""

import base64
import functools
import hashlib
import importlib.metadata
import re
from collections.abc import Iterable
from pathlib import Path

import factorkit

from ... import files
from ...exercise.folder import KIT_COPIES, Exercise, built_in_exercises
from ...files import ROOT

CHECKS_NEED = {"hypothesis", "pytest", "psutil", "landlock", "pyseccomp"}
CHECKS_NEED |= {"jinja2", "charset-normalizer", "tomli", "vermin"}
STUDENT_NEEDS = CHECKS_NEED | {"watchfiles"}
GRADING_NEEDS = CHECKS_NEED | {"gmpy2", "sympy", "pydantic", "tzdata", "filelock"}
GRADING_NEEDS |= {"pygments", "pyyaml", "ipython"}
STUDENT_FOLDERS: tuple[str, ...] = (
    "exercise",
    "intake",
    "sandbox",
    "sandbox/child",
    "sandbox/host",
    "scoring",
    "feedback",
    "repair",
    "reports",
    "student",
)
SHIPPED = (".py", ".toml", ".j2", ".md", ".css", ".sql")


def _requirements() -> list[str]:
    return [
        line for line in importlib.metadata.requires("factorkit") or [] if "extra ==" not in line
    ]


@functools.cache
def student_wheel() -> tuple[str, bytes]:
    """Returns the name and content of a kit's wheel. Only what is listed here goes in."""
    contents = _files("grader/*", "templates/*", *(f"grader/{name}/*" for name in STUDENT_FOLDERS))
    for exercise in built_in_exercises():
        for name, text in exercise.for_students().files.items():
            contents[f"{KIT_COPIES}/{exercise.name}/{name}"] = text.encode()
    return _wheel("factorkit_student", contents, STUDENT_NEEDS)


@functools.cache
def staff_wheel() -> tuple[str, bytes]:
    """Returns the name and content of a bundle's wheel. It asks only for what grading needs."""
    contents = _files("grader/**/*", "reference/**/*", "templates/**/*")
    return _wheel("factorkit", contents, GRADING_NEEDS)


def _files(*patterns: str) -> dict[str, bytes]:
    paths = [path for pattern in patterns for path in ROOT.glob(pattern) if path.suffix in SHIPPED]
    return {path.relative_to(ROOT).as_posix(): path.read_bytes() for path in paths}


def _wheel(name: str, own: dict[str, bytes], wanted: set[str]) -> tuple[str, bytes]:
    needs = [line for line in _requirements() if re.split(r"[^\w-]", line)[0] in wanted]
    own |= _files("exercises/__init__.py")
    own |= {path.name: path.read_bytes() for path in Path(factorkit.__file__).parent.glob("*.py")}
    own |= {f"exercises/{each.name}.py": each.stub.encode() for each in built_in_exercises()}
    contents = {f"factorkit/{where}": data for where, data in own.items()}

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


def packages_imported_by(exercises: Iterable[Exercise]) -> tuple[str, ...]:
    """Returns what staff's own checks and problems import beyond what a bundle installs anyway."""
    code = (text for each in exercises if not each.is_built_in for text in each.files.values())
    imported = set(re.findall(r"^\s*(?:import|from)\s+(\w+)", "\n".join(code), re.MULTILINE))
    installed = importlib.metadata.packages_distributions() if imported else {}
    return tuple(sorted((imported & installed.keys()) - GRADING_NEEDS - {"factorkit"}))


def package_names(modules: tuple[str, ...]) -> list[str]:
    """Returns the names to give pip, so that these modules can be imported."""
    providers = importlib.metadata.packages_distributions() if modules else {}
    return sorted({providers.get(module, [module])[0] for module in modules})
