"""Reads tables as people have them, and writes CSV that a spreadsheet will not execute."""

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...errors import UserError
from ...text import decode, guess_encoding, marked_encoding

MAX_BYTES = 20 * 2**20
MAX_ROWS = 50_000
MAX_COLUMNS = 2000
FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
HARMLESS = re.compile(r"-|[+-]?\d+([.,]\d+)?")
Row = list[str]


@dataclass
class Table:
    rows: list[Row]  # as they stand in the file, blank ones included
    separator: str = ","
    encoding: str = "utf-8"
    guessed: bool = False  # nothing in the file said which encoding it has
    is_text: bool = True  # and not a workbook


def read(path: Path, headings_in: Callable[[Row], int], encoding: str | None = None) -> Table:
    """Reads a CSV, TSV or xlsx file, with the separator that shows the most known headings."""
    if not path.is_file():
        raise UserError(f"{path} is not a file. Give a CSV, TSV or xlsx file.")
    if path.stat().st_size > MAX_BYTES:
        raise UserError(f"{path} is larger than {MAX_BYTES // 2**20} MB. Export fewer columns.")
    data = path.read_bytes()
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise UserError(f"{path} is an old or locked Excel file. Save it as xlsx or CSV.")
    table = _workbook(path, data, headings_in) if data.startswith(b"PK\x03\x04") else None
    table = table or _delimited(path, data, headings_in, encoding)
    if len(table.rows) > MAX_ROWS:
        raise UserError(f"{path} has more than {MAX_ROWS:,} rows. Split the course.")
    return table


def _delimited(
    path: Path, data: bytes, headings_in: Callable[[Row], int], encoding: str | None
) -> Table:
    marked = marked_encoding(data)
    try:
        chosen = marked or (codecs.lookup(encoding).name if encoding else guess_encoding(data))
        text = decode(data, chosen)
    except LookupError as error:
        raise UserError(f"There is no encoding {encoding}. Try one such as cp1252.") from error
    text = re.sub(r"\A\"?sep=.\"?(?=\n)", "", text.replace("\0", ""))

    def rows(part: str, separator: str) -> list[Row]:
        return list(csv.reader(io.StringIO(part), delimiter=separator, skipinitialspace=True))

    try:
        top = text[:50_000]
        separator = max(
            ",;\t|",
            key=lambda s: (max(map(headings_in, rows(top, s)[:30]), default=0), top.count(s)),
        )
        # Leading spaces are kept where they cannot hide a quote: some exports need theirs.
        strict = not re.search(f'(^|[{separator}]) +"', text, re.MULTILINE)
        found = list(
            csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=not strict)
        )
    except csv.Error as error:
        raise UserError(f"{path} cannot be read as a table ({error}). Save it as CSV.") from error
    chosen = "utf-8-sig" if data.startswith(codecs.BOM_UTF8) else chosen
    return Table(found, separator, chosen, guessed=not (marked or encoding))


def _workbook(path: Path, data: bytes, headings_in: Callable[[Row], int]) -> Table:
    """Reads the sheet with the most known headings; of equals, the one that was left open."""
    import openpyxl

    sheets: list[list[Row]] = []

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > 5 * MAX_BYTES:
                raise UserError(f"{path} is too large once unpacked. Save it as CSV.")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in sorted(book.worksheets, key=lambda each: each is not book.active)[:20]:
            sheet.reset_dimensions()  # type: ignore[union-attr, unused-ignore]
            rows = [
                [_cell_text(cell) for cell in row[:MAX_COLUMNS]]
                for row in sheet.iter_rows(max_row=MAX_ROWS + 1)
            ]
            while rows and not any(rows[-1]):
                rows.pop()
            if rows:
                sheets.append(rows)
    except UserError:
        raise
    except Exception as error:  # openpyxl has no error class of its own
        raise UserError(f"{path} is not a readable xlsx file. Save it again, or as CSV.") from error
    return Table(
        max(sheets, key=lambda rows: max(map(headings_in, rows[:30])), default=[]), is_text=False
    )


def _cell_text(cell: Any) -> str:
    value = cell.value
    if type(value) in (int, float) and value == int(value):
        # A format such as 0000000 is how a spreadsheet shows leading zeros.
        shown = cell.number_format or ""
        return str(int(value)).zfill(len(shown) if set(shown) == {"0"} else 0)
    return "" if value is None else str(value)


def plain(cell: str) -> str:
    """Returns the cell without padding, invisible marks, or wrappings that keep it as text."""
    cell = " ".join(re.sub("[\u200b\u200e\u200f\u2060\ufeff]", "", cell).split())
    if wrapped := re.fullmatch(r'="(.*)"', cell):
        return wrapped[1].replace('""', '"')
    return cell[1:] if re.match(r"'[=+\-@＝＋－＠\d]", cell) else cell


def guarded(cell: str) -> str:
    return f"'{cell}" if FORMULA.match(cell) and not HARMLESS.fullmatch(cell) else cell


def as_csv(rows: Iterable[Iterable[object]], separator: str = ",", quote: bool = False) -> str:
    out = io.StringIO()
    writer = csv.writer(
        out, delimiter=separator, quoting=csv.QUOTE_ALL if quote else csv.QUOTE_MINIMAL
    )
    for row in rows:
        cells = ["" if cell is None else guarded(str(cell)) for cell in row]
        # Where a spreadsheet expects another separator, it would start a new cell there.
        writer.writerow(re.sub(r"(?<=[;\t])(?=[ \"]*[=+@]|-\S)", "'", cell) for cell in cells)
    return out.getvalue()
