"""Shows a file that a student handed in, in a form in which nothing of it can run.

Run as a program, this turns the PDF on its input into one picture. That is a process of its own,
so that a damaged PDF cannot stop the page.
"""

import io
import subprocess
import sys
from collections.abc import Iterator
from typing import NamedTuple

from markdown_it import MarkdownIt
from markupsafe import Markup

from ..text import decode, printable

MOST_TEXT = 100_000  # characters that are shown
MOST_PAGES, PAGE_WIDTH, MOST_HEIGHT, PDF_SECONDS = 8, 1100, 3000, 20
PICTURES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpeg", b"GIF8": "gif"}
MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
MARKDOWN.disable(["image", "link", "autolink", "reference"])


class Document(NamedTuple):
    name: str
    number: int  # its place among the files of its attempt
    kind: str  # text, markdown, picture, pdf or other
    body: str = ""


def picture_type(data: bytes) -> str:
    """Returns the media type of a picture that cannot hold a script, or ""."""
    if data[:4] == b"RIFF" and data[8:12] == b"WEBP":
        return "image/webp"
    return next((f"image/{name}" for start, name in PICTURES.items() if data.startswith(start)), "")


def is_pdf(data: bytes) -> bool:
    return b"%PDF-" in data[:1024]


def kind_of(name: str, data: bytes) -> tuple[str, str]:
    """Returns the file's kind, by what it holds, and its text if it has any."""
    if picture_type(data):
        return "picture", ""
    if is_pdf(data):
        return "pdf", ""
    text = decode(data[: 4 * MOST_TEXT])
    if "\0" in text or data.startswith(b"PK\x03\x04"):
        return "other", ""
    if len(text) > MOST_TEXT:
        text = text[:MOST_TEXT] + "\n\n(The rest is in the file.)"
    return "markdown" if name.lower().endswith((".md", ".markdown")) else "text", text


def as_markup(markdown: str) -> Markup:
    return Markup(MARKDOWN.render(printable(markdown)))


def pages_of(pdf: bytes) -> Iterator[bytes]:
    """Yields a picture of the first pages, or nothing. The work is done only when it is read."""
    command = [sys.executable, "-m", __name__]
    try:
        yield subprocess.run(command, input=pdf, capture_output=True, timeout=PDF_SECONDS).stdout
    except subprocess.TimeoutExpired:
        return


def _draw(pdf: bytes) -> bytes:
    import pypdfium2
    from PIL import Image

    pages = []
    for page, _ in zip(pypdfium2.PdfDocument(pdf), range(MOST_PAGES), strict=False):
        width, height = page.get_size()
        pages.append(page.render(min(PAGE_WIDTH / width, MOST_HEIGHT / height)).to_pil())
    whole = Image.new("RGB", (PAGE_WIDTH, sum(page.height + 8 for page in pages)), "grey")
    top = 0
    for page in pages:
        whole.paste(page, (0, top))
        top += page.height + 8
    whole.save(picture := io.BytesIO(), "PNG", compress_level=1)
    return picture.getvalue()


if __name__ == "__main__":
    sys.stdout.buffer.write(_draw(sys.stdin.buffer.read()))
