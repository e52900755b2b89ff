"""Writing files so that a crash never leaves half of one, and reading versioned JSON."""

import io
import json
import os
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .errors import UserError

ROOT = Path(__file__).resolve().parents[1]  # of the checkout, or of the installed package


class Damaged(UserError):
    """A stored file that is not what was written."""


def write(path: Path, content: str | bytes, mode: int = 0o666) -> None:
    data = content.encode() if isinstance(content, str) else content
    if path.exists() and not path.is_file():  # /dev/stdout, or a folder and its clear error
        path.write_bytes(data)
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, mode)) as file:  # noqa: PTH123
            file.write(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def as_json(data: Any) -> str:
    return json.dumps(data, indent=1, allow_nan=False) + "\n"


def read_json(path: Path, newest_format: int) -> dict[str, Any]:
    try:
        data: dict[str, Any] = json.loads(path.read_bytes())
        too_new = data["format"] > newest_format
    except (ValueError, KeyError, TypeError) as error:
        raise Damaged(f"{path} is damaged. Restore it from a backup.") from error
    if too_new:
        raise UserError(f"{path} was written by a newer factorkit. Upgrade to read it.")
    return data


def as_zip(contents: Mapping[str, bytes]) -> bytes:
    """The same bytes for the same contents. Scripts are marked executable."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in sorted(contents.items()):
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, so that the mode counts
            entry.external_attr = (0o100755 if data.startswith(b"#!") else 0o100644) << 16
            is_packed = name.endswith(".whl") or name == "kit.html"  # mostly compressed already
            method = zipfile.ZIP_STORED if is_packed else zipfile.ZIP_DEFLATED
            archive.writestr(entry, data, method)
    return buffer.getvalue()
