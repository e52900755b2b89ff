"""What comes along with a student's work, and can be told by its path alone."""

import re
from collections.abc import Mapping

TOOLS = "__macosx __pycache__ site-packages node_modules .git .ipynb_checkpoints .history"
TOOLS += " .pytest_cache .hypothesis .mypy_cache .ruff_cache .idea .vscode .cache"
# Beginners do save their work in these, though not among what is installed there.
SHALLOW = re.compile(r"\..*|venv", re.IGNORECASE)
INSTALLED = {"lib", "lib64", "bin", "scripts", "include", "share", "cache", "etc"}
CODE = re.compile(r"\.(py|ipynb|txt|zip)$", re.IGNORECASE)
OF_THE_KIT = re.compile(
    r"(^|/)(checks/test_\w+\.py|handouts/\w+\.html|support/[^/]+\.(json|whl|bin)|readme\.md"
    r"|worksheet\.(html|pdf)|(report|kit)\.html|requirements\.txt|pytest\.ini|pyvenv\.cfg"
    r"|play\.py|\.github/workflows/feedback\.yml)$",
    re.IGNORECASE,
)


def litter_in(name: str) -> str:
    """Returns the start of the path that is an editor's, a tool's or an environment's, or ""."""
    parts = name.split("/")
    for at, part in enumerate(parts):
        is_installed = INSTALLED.intersection(map(str.lower, parts[at + 1 :]))
        is_hidden_file = parts[-1].startswith(".") and not CODE.search(name)
        may_be_work = not (is_installed or is_hidden_file or part.startswith("._"))
        if part.lower() in TOOLS.split() or (SHALLOW.fullmatch(part) and not may_be_work):
            return "/".join(parts[: at + 1])
    return ""


def without_environments(files: Mapping[str, bytes | None]) -> dict[str, bytes | None]:
    """Returns the files with all that is installed in an environment listed as one entry.

    An environment of any name is known by its pyvenv.cfg.
    """
    kept = dict(files)
    for root in [name.removesuffix("pyvenv.cfg") for name in files if name.endswith("/pyvenv.cfg")]:
        parts = {name: name.removeprefix(root).partition("/")[0].lower() for name in kept}
        own = {*INSTALLED, "pyvenv.cfg"}
        kept = {n: d for n, d in kept.items() if not (n.startswith(root) and parts[n] in own)}
        if root.removesuffix("/") not in kept:
            kept[root] = None
    return kept


def is_litter(name: str) -> bool:
    """Says whether the path belongs to an editor, a tool or an environment."""
    return bool(litter_in(name))
