"""The part of kit.html that every student shares: Python, the grader and the page's scripts."""

import base64
import gzip
import importlib.metadata
import importlib.util
import io
import json
import re
import shutil
import zipfile
from pathlib import Path
from typing import NamedTuple

from ..console import warn
from ..files import ROOT
from .tools import SOURCES, cached, node, packages

# By import name. Each runs as pure Python.
FOR_CHECKS: tuple[str, ...] = (
    "hypothesis",
    "sortedcontainers",
    "jinja2",
    "markupsafe",
    "tomli",
    "vermin",
)
FOR_CHECKS += ("_hypothesis_globals", "charset_normalizer")
FOR_PYTEST = ("pytest", "_pytest", "py", "pluggy", "iniconfig", "packaging", "pygments")
UNUSED = re.compile(r"pygments/(lexers/(?!__init__|_mapping|python|diff)|styles/[a-z])|/tests?/")
IN_THE_PAGE = ("__init__.py", "session.py", "back_end.py", "guest.py")
PYODIDE_NOTICE = """
Pyodide is under the Mozilla Public License 2.0, whose text stands under hypothesis.
It is included unchanged, and its source is at https://github.com/pyodide/pyodide. It holds
CPython, under the Python Software Foundation License: https://docs.python.org/3/license.html.
The source of hypothesis, also unchanged, is at https://github.com/HypothesisWorks/hypothesis.
"""


class Runtime(NamedTuple):
    script: str  # of the page itself
    payload: bytes  # as base64: the worker's script, and all that it loads
    notices: str


def runtime(student_wheel: bytes, with_pytest: bool) -> Runtime:
    """Returns the runtime, which is built the first time that its ingredients are met."""
    libraries = (*FOR_CHECKS, *FOR_PYTEST) if with_pytest else FOR_CHECKS
    site = _grader(student_wheel) | _libraries(libraries)
    scripts = [path.read_bytes() for path in sorted(SOURCES.glob("*.*"))]
    inputs = [Path(__file__).read_bytes(), *scripts, *(site[name] for name in sorted(site))]
    folder = cached("runtime", inputs, lambda folder: _build(folder, site, libraries))
    script, notices = ((folder / name).read_text("utf-8") for name in ("main.js", "notices.txt"))
    return Runtime(script, (folder / "payload").read_bytes(), notices)


def _grader(student_wheel: bytes) -> dict[str, bytes]:
    """Returns what a kit's package has, and the few files that only the page needs."""
    with zipfile.ZipFile(io.BytesIO(student_wheel)) as wheel:
        files = {
            name: wheel.read(name) for name in wheel.namelist() if name.startswith("factorkit/")
        }
    added = [*(f"grader/browser/{name}" for name in IN_THE_PAGE), "templates/browser/check.html.j2"]
    return files | {f"factorkit/{name}": (ROOT / name).read_bytes() for name in added}


def _libraries(names: tuple[str, ...]) -> dict[str, bytes]:
    files = {}
    for name in names:
        spec = importlib.util.find_spec(name)
        origin = Path(spec.origin or "") if spec else Path()
        is_package = origin.name == "__init__.py"
        home = origin.parent.parent if is_package else origin.parent
        for path in origin.parent.rglob("*") if is_package else [origin]:
            place = path.relative_to(home).as_posix()
            if path.suffix in (".py", ".txt") and not UNUSED.search(place):
                files[place] = path.read_bytes()
    return files


def _build(folder: Path, site: dict[str, bytes], libraries: tuple[str, ...]) -> None:
    warn("Building what kit.html needs. This is done once, and takes up to a minute.")
    modules, work = packages() / "node_modules", folder / "work"
    shutil.copytree(SOURCES, work)
    node(work, "bundle.mjs", modules)
    shutil.copy(work / "main.js", folder)
    lock = json.loads((modules / "pyodide/pyodide-lock.json").read_bytes()) | {"packages": {}}
    files = {
        "worker.js": (work / "worker.js").read_bytes(),
        "python.wasm": (modules / "pyodide/pyodide.asm.wasm").read_bytes(),
        "stdlib.zip": _standard_library(modules),
        "lock.json": json.dumps(lock).encode(),
    }
    files |= {f"/site/{name}": data for name, data in _compiled(site, work, modules).items()}
    (folder / "payload").write_bytes(packed(files))
    (folder / "notices.txt").write_text(_notices(modules, libraries), "utf-8")
    shutil.rmtree(work)


def packed(files: dict[str, bytes]) -> bytes:
    """Returns the files as page/payload.ts reads them: a line of names and sizes, then the data."""
    index = json.dumps([[name, len(data)] for name, data in files.items()]).encode()
    return base64.b64encode(gzip.compress(b"".join([index, b"\n", *files.values()]), mtime=0))


def _standard_library(modules: Path) -> bytes:
    source = (modules / "pyodide/python_stdlib.zip").read_bytes()

    def build(folder: Path) -> None:
        with zipfile.ZipFile(io.BytesIO(source)) as archive:
            files = {name: archive.read(name) for name in archive.namelist() if name[-1] != "/"}
        with zipfile.ZipFile(folder / "stdlib.zip", "w") as archive:
            for name, data in _compiled(files, folder / "work", modules).items():
                archive.writestr(zipfile.ZipInfo(name), data)
        shutil.rmtree(folder / "work")

    inputs = [source, (SOURCES / "compile.mjs").read_bytes()]
    return (cached("stdlib", inputs, build) / "stdlib.zip").read_bytes()


def _compiled(files: dict[str, bytes], work: Path, modules: Path) -> dict[str, bytes]:
    """Returns the files with their Python as the browser's bytecode, which halves its start."""
    tree = work / "tree"
    for name, data in files.items():
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        (tree / name).write_bytes(data)
    node(work, SOURCES / "compile.mjs", modules, tree)
    paths = sorted(path for path in tree.rglob("*") if path.is_file())
    return {path.relative_to(tree).as_posix(): path.read_bytes() for path in paths}


def _notices(modules: Path, libraries: tuple[str, ...]) -> str:
    """Returns the licence of everything that the page holds."""
    texts = {"Pyodide": PYODIDE_NOTICE}
    owners = importlib.metadata.packages_distributions()
    for name in sorted({owners.get(library, [library])[0] for library in libraries}):
        listed = importlib.metadata.files(name) or []
        licences = [each for each in listed if each.name.upper().startswith(("LICEN", "COPYING"))]
        texts[name] = "\n".join(each.read_text("utf-8") for each in licences)
    for path in sorted([*modules.glob("*/LICENSE"), *modules.glob("@*/*/LICENSE")]):
        name = path.parent.relative_to(modules).as_posix()
        if name not in ("ws", "@types/emscripten"):  # which only node uses
            texts[name] = path.read_text("utf-8")
    return "\n\n".join(f"== {name} ==\n{text.strip()}" for name, text in texts.items())
