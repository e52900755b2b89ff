"""`start`: takes one student's worksheet out of the kit that the whole class shares."""

import functools
import hashlib
import hmac
import html
import json
import zipfile
from typing import Any

from .. import files
from ..errors import UserError
from ..exercise import answers
from ..text import decode, folded
from .workspace import KIT_FORMAT, MANIFEST, Workspace

FORMAT = 2  # format 1 hashed every id without its leading zeros
WORKSHEETS, INDEX = "support/worksheets.bin", "index.json"
PLACEHOLDER = "YOUR-OWN-ID"
HASH_ROUNDS = 20_000


@functools.lru_cache(8)
def hashed(label: str, salt: str) -> str:
    """Returns the hash under which a shared kit lists an id or an email."""
    typed = folded(label).encode(errors="replace")
    pbkdf2 = getattr(hashlib, "pbkdf2_hmac", pbkdf2_without_openssl)
    return pbkdf2("sha256", typed, salt.encode(), HASH_ROUNDS).hex()[:24]


def pbkdf2_without_openssl(name: str, password: bytes, salt: bytes, rounds: int) -> bytes:
    """Returns what hashlib.pbkdf2_hmac does. Python in a browser lacks that function."""
    keyed, block, total = hmac.new(password, digestmod=name), salt + b"\0\0\0\1", 0
    for _ in range(rounds):
        mac = keyed.copy()
        mac.update(block)
        block = mac.digest()
        total ^= int.from_bytes(block, "big")
    return total.to_bytes(len(block), "big")


def _worksheet_of(label: str, listing: dict[str, Any]) -> str | None:
    """Looks the id up as it was typed, and then without leading zeros."""
    for spelling in dict.fromkeys([label, label.lstrip("0")]):
        if key := listing["index"].get(hashed(spelling, listing["salt"])):
            return str(key)
    return None


def owner(workspace: Workspace) -> str:
    """Returns one name for the kit's student, whichever of their ids or emails they typed."""
    if not (workspace.root / WORKSHEETS).is_file():
        return workspace.student or ""
    with zipfile.ZipFile(workspace.root / WORKSHEETS) as archive:
        return _worksheet_of(workspace.student or "", json.loads(archive.read(INDEX))) or ""


def is_waiting(workspace: Workspace) -> bool:
    """Says whether this is a shared kit in which `start` has not been run."""
    return not workspace.student and (workspace.root / WORKSHEETS).exists()


def start(workspace: Workspace, label: str) -> str:
    """Writes the worksheet of the student with this id or email, and returns what to tell them."""
    root, label = workspace.root, label.strip()
    if not (root / WORKSHEETS).is_file():
        raise UserError("Only a kit that the whole class shares needs this. Run it in that folder.")
    own, is_same = _look_up(workspace, label)
    typed = root / answers.ANSWERS
    has_answers = typed.is_file() and answers.filled_in(decode(typed.read_bytes()))
    if has_answers and workspace.student and not is_same:
        raise UserError(
            f"{typed} has answers for {workspace.student}. Move it out of the kit first."
        )
    for name, text in own["files"].items():
        if not (has_answers and name == answers.ANSWERS):
            files.write(root / name, text.replace(PLACEHOLDER, html.escape(label, quote=False)))
    kit = files.read_json(root / MANIFEST, KIT_FORMAT) | {"student": label, "form": own["form"]}
    files.write(root / MANIFEST, files.as_json(kit))
    message = f"This kit is now set up for {label}."
    if own["initials"]:
        message += (
            f" On the class list, that student has the initials {own['initials']} "
            "If that is not you, check the id and start again."
        )
    return message


def _look_up(workspace: Workspace, label: str) -> tuple[dict[str, Any], bool]:
    """Returns the student's worksheet, and whether the kit is set up for that one already."""
    with zipfile.ZipFile(workspace.root / WORKSHEETS) as archive:
        listing = json.loads(archive.read(INDEX))
        if not (key := _worksheet_of(label, listing)):
            raise UserError(
                f"This kit has no worksheet for {label}. Check that id for a typing slip, or try "
                "your email. If you enrolled late, ask the staff for a newer kit."
            )
        own = json.loads(archive.read(key))
    return own, key == _worksheet_of(workspace.student or "", listing)
