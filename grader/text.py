"""Text as people save it, and text made safe to show."""

import codecs
import re
import unicodedata

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
STRAY = re.compile("[\udc80-\udcff]")  # a byte that is not UTF-8, as surrogateescape keeps it
# Terminal controls, direction overrides, and what XML or UTF-8 cannot hold.
UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def decode(data: bytes, encoding: str | None = None) -> str:
    """Returns text with plain newlines, from any common encoding.

    `encoding` is for files that do not show their own.
    """
    chosen = marked_encoding(data) or encoding or guess_encoding(data)
    text = data.decode(chosen, "surrogateescape" if chosen == "utf-8" else "replace")
    text = STRAY.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    return re.sub("\r*\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def marked_encoding(data: bytes) -> str | None:
    """Returns the encoding if the bytes leave no doubt, or else None."""
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) / 5:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    beyond_ascii = re.sub("[\x00-\x7f]+", "", data.decode(errors="surrogateescape"))
    strays = len(STRAY.findall(beyond_ascii))
    # Other encodings make valid UTF-8 only by chance, so a stray byte or two changes nothing.
    return "utf-8" if 4 * strays <= len(beyond_ascii) or data.startswith(codecs.BOM_UTF8) else None


def guess_encoding(data: bytes) -> str:
    """Returns the likeliest of the common encodings that are not Unicode."""
    # Western text has its accents one or two at a time, and detectors misjudge short samples.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", data):
        return "cp1252"
    import charset_normalizer

    common = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "mac_roman"]
    common += ["cp932", "gb18030", "cp949", "cp950"]
    best = charset_normalizer.from_bytes(data, cp_isolation=common).best()
    return best.encoding if best else "cp1252"


def printable(text: str) -> str:
    """Returns the text with each unprintable character written as its escape."""
    return UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def loggable(text: str) -> str:
    """Returns the text printable, and unable to issue a GitHub Actions workflow command."""
    text = printable(text).replace("##[", "## [")
    return re.sub(r"^(\s*)::", r"\1: :", text, flags=re.MULTILINE)


def folded(text: str) -> str:
    """Returns typed text in a form in which case, spacing and Unicode form make no difference."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def counted(number: int, noun: str) -> str:
    """Returns the number with its noun, such as "1 step" or "1,000 steps"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
