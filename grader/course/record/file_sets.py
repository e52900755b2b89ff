"""The students' files in the record. Each content is stored once, however often it arrives."""

import hashlib
import json
from collections.abc import Mapping
from typing import NamedTuple

from ...intake.archives import Files, Gatherer, packed, unwrapped
from .database import Database
from .facts import key_of


class Kept(NamedTuple):
    sha256: str | None  # None for what is only listed, such as an environment
    is_too_large_to_grade: bool = False


Listing = dict[str, Kept]  # by path


class FileSets:
    def __init__(self, database: Database) -> None:
        self._database = database

    def keep(self, gatherer: Gatherer) -> str:
        """Stores what was gathered, and returns the digest by which to ask for it."""
        listing = {}
        for path, full_path in zip(unwrapped(gatherer.files), gatherer.files, strict=True):
            content = gatherer.files[full_path]
            if full_path in gatherer.large:
                listing[path] = Kept(self._keep_file(gatherer.large[full_path]), True)
            else:
                listing[path] = Kept(None if content is None else self._keep_file(content))
        return self.keep_listing(listing)

    def _keep_file(self, content: bytes) -> str:
        sha256 = hashlib.sha256(content).hexdigest()
        self._database.run("INSERT OR IGNORE INTO files VALUES (?, ?)", sha256, content)
        return sha256

    def keep_listing(self, listing: Mapping[str, Kept]) -> str:
        """Stores a set of files whose contents are stored already."""
        text = json.dumps(listing, sort_keys=True)
        self._database.run("INSERT OR IGNORE INTO file_sets VALUES (?, ?)", key_of(text), text)
        return key_of(text)

    def listing(self, digest: str) -> Listing:
        text = self._database.one("SELECT listing FROM file_sets WHERE digest = ?", digest)
        return {path: Kept(*kept) for path, kept in json.loads(text).items()}

    def for_grading(self, digest: str) -> Files:
        """Returns the files, with None for those that are too large to grade."""
        return {
            path: None if kept.is_too_large_to_grade else self._content(kept)
            for path, kept in self.listing(digest).items()
        }

    def content(self, digest: str, path: str) -> bytes | None:
        return self._content(self.listing(digest)[path])

    def as_zip(self, digest: str) -> bytes:
        return packed({path: self._content(kept) for path, kept in self.listing(digest).items()})

    def _content(self, kept: Kept) -> bytes | None:
        content: bytes | None = self._database.one(
            "SELECT content FROM files WHERE sha256 = ?", kept.sha256
        )
        return content
