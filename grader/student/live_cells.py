"""The cells of the notebook that this code is running in, as they would be handed in."""

import importlib
import sys
import time
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from ..intake.cell_labels import label_of
from ..intake.cells import Cell, cells_in_json, cells_of
from ..text import decode

COLAB_SECONDS = 15
AFTER_ANY_SAVED_COUNT = 10**9  # a saved count may be from before the kernel was restarted


class Ran(NamedTuple):
    cell: Cell
    at: float  # the time


def is_in_colab() -> bool:
    return "google.colab" in sys.modules


def from_colab() -> list[Cell] | None:
    """Returns the cells as Colab shows them, or None if it will not say.

    Colab does not document this request, so it may stop working at any time.
    """
    try:
        messages = importlib.import_module("google.colab._message")
        reply = messages.blocking_request("get_ipynb", request="", timeout_sec=COLAB_SECONDS)
        return list(cells_in_json(reply["ipynb"]) or ()) or None
    except Exception:
        return None


def saved_in(path: Path) -> list[Cell]:
    """Returns a notebook's cells, or none if the file is missing or is no notebook."""
    return list(cells_of(decode(path.read_bytes())) or ()) if path.is_file() else []


class CellLog:
    """Remembers what was last run of each cell. It outlives running the set-up cell again."""

    def __init__(self, shell: Any, functions: Collection[str]) -> None:
        self.shell, self.functions = shell, functions
        self.ran: dict[str, Ran] = {}
        self.runs = 0
        shell.events.register("pre_run_cell", self._note)

    @classmethod
    def of_this_kernel(cls, functions: Collection[str]) -> "CellLog":
        shell = importlib.import_module("IPython").get_ipython()  # only a notebook has it
        if not hasattr(shell, "factorkit_cells"):
            shell.factorkit_cells = cls(shell, functions)
        log: CellLog = shell.factorkit_cells
        return log

    def _note(self, info: Any) -> None:
        metadata = (getattr(self.shell, "parent_header", None) or {}).get("metadata") or {}
        id_ = getattr(info, "cell_id", None) or metadata.get("colab", {}).get("cell_id") or ""
        self.runs += 1
        cell = Cell(info.raw_cell, AFTER_ANY_SAVED_COUNT + self.runs, id=id_)
        self.ran[id_ or label_of(cell.source, self.functions)] = Ran(cell, time.time())

    def over(self, saved: list[Cell], saved_at: float) -> list[Cell]:
        """Returns the saved cells, with each that has been run since in place of its saved form."""
        newer = {key: each.cell for key, each in self.ran.items() if each.at > saved_at}
        labels = {label_of(cell.source, self.functions): key for key, cell in newer.items()}
        ids = {cell.id for cell in saved}
        cells = []
        for cell in saved:
            key = cell.id
            if key not in self.ran and cell.kind == "code":  # not every client sends the id
                key = labels.get(label_of(cell.source, self.functions), "")
                key = "" if key in ids else key
            cells.append(newer.pop(key, cell))
        return cells + list(newer.values())
