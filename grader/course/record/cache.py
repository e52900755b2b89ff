"""cache.sqlite: what took time to work out. It is saved at once, and deleting it loses no fact."""

import json
import zlib
from pathlib import Path
from typing import Any

from ...errors import UserError
from .database import Database

CACHE = "cache.sqlite"
VERSION = 1


class Cache(Database):
    REMEDY = "If the disk is full, make room. Otherwise delete the file, which only saves time."

    @classmethod
    def of(cls, course: Path) -> "Cache":
        """Opens the course's cache, and starts a new one if that cannot be read."""
        try:
            return cls(course / CACHE)
        except UserError:
            (course / CACHE).unlink(missing_ok=True)
            return cls(course / CACHE)

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.run("PRAGMA synchronous = OFF")  # only a power cut could lose an entry
        if self.one("PRAGMA user_version") != VERSION:
            self.run_script(
                "DROP TABLE IF EXISTS entries; "
                "CREATE TABLE entries (key TEXT PRIMARY KEY, value BLOB NOT NULL); "
                f"PRAGMA user_version = {VERSION};"
            )

    def __contains__(self, key: str) -> bool:
        return bool(self.one("SELECT 1 FROM entries WHERE key = ?", key))

    def get(self, key: str) -> Any:
        """Returns the JSON value that was put under the key, or None."""
        stored = self.one("SELECT value FROM entries WHERE key = ?", key)
        return None if stored is None else json.loads(zlib.decompress(stored))

    def put(self, key: str, value: Any) -> None:
        stored = zlib.compress(json.dumps(value).encode())
        self.run("INSERT OR REPLACE INTO entries VALUES (?, ?)", key, stored)
