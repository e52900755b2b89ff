"""Rewrites a text file that people edit too, in the encoding and line ends that it has."""

import codecs
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import UserError
from ..text import decode, guess_encoding, marked_encoding

CHANGED = "{} was changed elsewhere meanwhile, so nothing was saved. Look again, and save again."


class StaffFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.content = self._on_disk()
        self.text = decode(self.content or b"")

    def _on_disk(self) -> bytes | None:
        return self.path.read_bytes() if self.path.exists() else None

    def encoded(self, text: str) -> bytes:
        old = self.content or codecs.BOM_UTF8  # which tells a spreadsheet the encoding
        encoding = marked_encoding(old) or guess_encoding(old)
        if "\r\n" in old.decode(encoding, "replace"):
            text = text.replace("\n", "\r\n")
        data = text.encode("utf-8-sig" if old.startswith(codecs.BOM_UTF8) else encoding, "replace")
        # An old encoding is only guessed, so converting the file could garble its other lines.
        if decode(data) != text.replace("\r\n", "\n"):
            raise UserError(
                f"{self.path.name} is in an old encoding that cannot hold this text. Save that "
                "file as UTF-8, and then try again."
            )
        return data

    @contextmanager
    def draft(self, data: bytes) -> Iterator[Path]:
        """Yields a file of that name and content, to be checked. Errors name the real file."""
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, self.path.name)).write_bytes(data)
            try:
                yield path
            except UserError as error:
                raise UserError(str(error).replace(str(path), self.path.name)) from error

    def replace(self, data: bytes) -> None:
        """Puts the data in place, whole and on the disk, unless the file has changed meanwhile."""
        target = self.path.resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if self._on_disk() != self.content:
                raise UserError(CHANGED.format(self.path.name))
            if self.content is not None:
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
        self.content = data
