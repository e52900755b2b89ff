"""Puts a handout's images inside its text, so that they go wherever the text does."""

import base64
import re
from pathlib import Path
from urllib.parse import unquote

MOST_MEGABYTES = 5
TYPES = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".gif": "gif", ".webp": "webp"}
TYPES[".svg"] = "svg+xml"
CODE = r"```[\s\S]*?```|~~~[\s\S]*?~~~|``.*?``|`[^`]*`"
# As Markdown, LaTeX and HTML write an image. Code comes first, to be left alone.
IMAGE = re.compile(
    rf"{CODE}"
    r"""|!\[(?P<caption>[^\]]*)\]\(\s*<?(?P<markdown>[^)>"]+?)>?(?:\s+"[^"]*")?\s*\)"""
    r"|\\includegraphics(?:\[[^\]]*\])?\{(?P<latex>[^}]+)\}"
    r"""|<img\b[^>\n]*?\bsrc=["']?(?P<html>[^"'>\s]+)[^>\n]*>"""
    r"|!\[(?P<labelled>[^\]]*)\]\[(?P<label>[^\]]+)\]"
)


def with_images_inside(handout: str, folder: Path) -> str:
    """Returns the handout with each image as Markdown, holding its data if that can be read."""

    def inside(match: re.Match[str]) -> str:
        name = match["markdown"] or match["latex"] or match["html"]
        if match["label"]:
            defined = re.search(rf"(?mi)^\[{re.escape(match['label'])}\]:\s*(\S+)", handout)
            name = defined[1] if defined else match["label"]
        if not name or name.startswith("data:"):
            return match[0]
        alt = re.search(r"""\balt=["']([^"'\]]*)""", match[0])
        caption = match["caption"] or match["labelled"] or (alt[1] if alt else "")
        return f"![{caption}]({_as_data(name, folder) or name})"

    return IMAGE.sub(inside, handout)


def _as_data(name: str, folder: Path) -> str:
    """Returns the file as a data address, or "". As in LaTeX, its extension may be left off."""
    path = folder / unquote(name)
    wanted = {f"{path.name}{extension}".lower() for extension in ("", *TYPES)}
    beside = sorted(path.parent.glob("*"), key=lambda each: (each.name != path.name, each.name))
    for each in beside:
        kind = TYPES.get(each.suffix.lower())
        is_wanted = kind and each.name.lower() in wanted and each.is_file()
        if is_wanted and each.stat().st_size <= MOST_MEGABYTES * 2**20:
            return f"data:image/{kind};base64,{base64.b64encode(each.read_bytes()).decode()}"
    return ""
