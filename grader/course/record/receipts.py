"""submissions/hand-ins.json: the time and group of each zip in that folder.

It lies beside the zips, because a student decides what is inside one.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from ... import files, lms
from ...errors import UserError
from ...notices import Kind, to_marker
from ..people.roster import Roster
from .facts import Arrival, Role, Sender

FORMAT = 1
RECEIPTS = "hand-ins.json"


@dataclass
class Receipt:
    time: datetime | None = None
    flagged_late: bool = False
    group: list[str] = field(default_factory=list)  # of ids
    notes: list[str] = field(default_factory=list)
    doubts: list[list[str]] = field(default_factory=list)  # each a file, and a text about it
    platform: str = ""
    pieces: list[str] = field(default_factory=list)  # as the download names them, if theirs alone
    replaced: dict[str, str] = field(default_factory=dict)  # always empty, but part of the format

    def arrival(self, id_: str, digest: str) -> Arrival:
        """Returns the arrival of the files that this receipt is for."""
        arrival = Arrival(
            f"the work held for {id_}",
            digest,
            Sender(id_, logins=(id_,)),
            self.platform,
            tuple(self.pieces),
            flagged_late=self.flagged_late,
            notices=tuple(to_marker(Kind.INCOMPLETE, text, file) for file, text in self.doubts),
        )
        platform = lms.platforms().get(self.platform)
        if platform and platform.other_source_of_times:
            return replace(arrival, listed_time=self.time)
        return replace(arrival, time=self.time)

    def owners(self, id_: str, everyone: Roster) -> dict[int, Role]:
        """Returns the keys of the student and their group. A stored id is never matched loosely."""
        partners = (everyone.with_id(member) for member in self.group)
        owners = {partner.key: Role.PARTNER for partner in partners if partner}
        if student := everyone.with_id(id_):
            return owners | {student.key: Role.OWNER}
        return {}


def read(content: bytes) -> dict[str, Receipt]:
    """Returns the receipts by id."""
    try:
        stored = json.loads(content)
        if stored["format"] > FORMAT:
            raise UserError(f"{RECEIPTS} was written by a newer factorkit. Upgrade to read it.")
        return {id_: _from_json(each) for id_, each in stored["students"].items()}
    except (ValueError, KeyError, TypeError) as error:
        raise UserError(f"{RECEIPTS} is damaged. Restore it from grades/history.") from error


def _from_json(stored: dict[str, Any]) -> Receipt:
    stored["time"] = stored["time"] and datetime.fromisoformat(stored["time"])
    return Receipt(**stored)


def as_json(receipts: Mapping[str, Receipt]) -> str:
    students = {
        id_: vars(receipt) | {"time": receipt.time and receipt.time.isoformat()}
        for id_, receipt in sorted(receipts.items())
    }
    return files.as_json({"format": FORMAT, "students": students})
