"""Writes the manual's generated pages: `make manual`."""

import sys
from pathlib import Path

from . import commands_page, settings_page

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    (folder / "commands.md").write_text(commands_page.page(), encoding="utf-8")
    (folder / "settings.md").write_text(settings_page.page(), encoding="utf-8")
