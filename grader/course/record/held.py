"""grades/submissions: each student's files as they came, and what is known of their hand-in."""

import contextlib
import json
import re
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from ... import files
from ...errors import UserError
from ...intake.archives import Files, Gatherer, packed, unwrapped
from ...intake.downloads import Piece
from .history import History

FORMAT = 1
LISTING = "hand-ins.json"  # beside the zips, because a student decides what is inside one
PENALISED = re.compile(r"late \((?:handed in ([\d: -]{16})|marked late)")


GONE_BACK = "This work was handed in before other work, which it has now replaced."


class Doubt(NamedTuple):
    file: str
    text: str

    @property
    def compares_attempts(self) -> bool:
        return self.text.startswith(("An earlier ", GONE_BACK))


@dataclass
class Receipt:
    time: datetime | None = None
    flagged_late: bool = False
    group: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    platform: str = ""
    pieces: list[str] = field(default_factory=list)  # as the download names them, if theirs alone
    replaced: dict[str, str] = field(default_factory=dict)  # the times of earlier files, by hash

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"time": self.time and self.time.isoformat()}

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> "Receipt":
        time = datetime.fromisoformat(record["time"]) if record["time"] else None
        doubts = [Doubt(*each) for each in record["doubts"]]
        known: dict[str, Any] = {**record, "time": time, "doubts": doubts}
        return cls(**known)


def receipts_in(folder: Piece) -> dict[str, Receipt]:
    """Those of a download that is itself a folder of held work."""
    for piece in folder.children():
        if piece.name == LISTING:
            return _receipts(piece.read(2**28))
    return {}


def _receipts(listing: bytes) -> dict[str, Receipt]:
    try:
        record = json.loads(listing)
        if record["format"] > FORMAT:
            raise UserError(f"{LISTING} was written by a newer factorkit. Upgrade to read it.")
        return {id_: Receipt.from_json(each) for id_, each in record["students"].items()}
    except (ValueError, KeyError, TypeError) as error:
        raise UserError(f"{LISTING} is damaged. Restore it from grades/history.") from error


class Held:
    def __init__(self, history: History) -> None:
        self.history, self.folder = history, history.grades / "submissions"
        listing = self.folder / LISTING
        self.receipts = _receipts(listing.read_bytes()) if listing.exists() else self._recovered()
        self._last: tuple[str, Files] = "", {}

    def _recovered(self) -> dict[str, Receipt]:
        """Before there was a listing, a time was kept only in the reason for a penalty."""
        found = {}
        for path in self.history.grades.glob("results/*.json"):
            with contextlib.suppress(ValueError, KeyError):
                if match := PENALISED.search(str(json.loads(path.read_bytes())["adjustments"])):
                    time = datetime.fromisoformat(match[1]) if match[1] else None
                    found[path.stem] = Receipt(time, flagged_late=not time)
        return found

    def files(self, id_: str) -> Files:
        if self._last[0] != id_:
            self._last = id_, self._read(id_)
        return self._last[1]

    def _read(self, id_: str) -> Files:
        gatherer, path = Gatherer(), self.folder / f"{id_}.zip"
        if path.exists():
            gatherer.add_path(path, path.name)
        return unwrapped(gatherer.files)

    def keep(self, id_: str, contents: Files, receipt: Receipt) -> None:
        if contents != self.files(id_):
            self.history.replace(self.folder / f"{id_}.zip", packed(contents))
        self.receipts[id_], self._last = receipt, (id_, contents)

    def save(self) -> None:
        students = {id_: receipt.to_json() for id_, receipt in sorted(self.receipts.items())}
        listing = files.as_json({"format": FORMAT, "students": students})
        self.history.replace(self.folder / LISTING, listing.encode())
