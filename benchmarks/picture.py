"""The README's picture of a real report, from the demo's invented class: `make picture`."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from .measure import FACTORKIT, seconds

QUIET = "--headless --disable-gpu --no-first-run --disable-background-networking --disable-sync"
QUIET += " --disable-component-update --disable-quic --hide-scrollbars --window-size=860,1180"


def main(picture: Path) -> None:
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if not browser:
        sys.exit("The picture needs Chromium. Install it, and put it on PATH.")
    with tempfile.TemporaryDirectory() as scratch:
        seconds(FACTORKIT, "demo", scratch)
        report = Path(scratch, "course/grades/reports/typical-mistakes.html")
        flags = [*QUIET.split(), f"--user-data-dir={scratch}/profile", f"--screenshot={picture}"]
        flags += ["--no-sandbox"] if os.geteuid() == 0 else []
        subprocess.run([browser, *flags, report.as_uri()], check=True, capture_output=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
