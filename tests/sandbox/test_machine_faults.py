"""A fault of the machine is never a student's mark."""

import contextlib
import os
import subprocess
from pathlib import Path

import psutil
import pytest
from support import FACTORKIT, RIGHT, gradebook, graded, ok, run, wait_until, write

SLOW_ONCE = "import time\n_gcd = gcd\ndef gcd(a, b):\n"
SLOW_ONCE += "    time.sleep(0.5 * ((a, b) == (-111, 629)))\n    return _gcd(a, b)"


def test_a_killed_worker_is_a_fault_and_is_graded_again(course, tmp_path):
    work = write(tmp_path / "in", {"zn7/euclid.py": f"{RIGHT}\n{SLOW_ONCE}"})
    with subprocess.Popen(
        [*FACTORKIT, "grade-class", course, work], stdout=subprocess.PIPE
    ) as grader:

        def kill_the_sleeper():
            with contextlib.suppress(psutil.Error, OSError):
                for child in psutil.Process(grader.pid).children():
                    if "nanosleep" in Path(f"/proc/{child.pid}/wchan").read_text():
                        child.kill()
            return grader.poll() is not None

        wait_until(kill_the_sleeper)
    assert (gradebook(course)["zn7"], gradebook(course, "status")["zn7"]) == ("", "grader fault")
    assert "1 graded anew" in ok("grade-class", course, work)
    assert gradebook(course)["zn7"] == "10"


def test_student_code_cannot_pass_its_own_death_off_as_that():
    result = graded("euclid", "import os\ndef gcd(a, b): os.kill(os.getpid(), 9)")
    assert not result.faulty and result.score < 10


def test_a_write_that_finds_no_room_is_a_fault():
    assert graded("euclid", "import os\ndef gcd(a, b): raise OSError(28, os.strerror(28))").faulty


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can mount a small disk")
def test_a_full_disk_is_a_fault_even_if_the_code_hides_it(course, tmp_path):
    code = "def gcd(a, b):\n    try:\n        open('cache', 'wb', 0).write(bytes(2**22))\n"
    code += "    finally:\n        return 0"
    work, disk = write(tmp_path / "in", {"zn7/euclid.py": RIGHT + code}), tmp_path / "disk"
    disk.mkdir()
    script = f'mount -t tmpfs -o size=1m none {disk} && exec "$@"'
    if run("unshare", "-m", "sh", "-c", script, "sh", "true").code:
        pytest.skip("this machine allows no private mount")
    command = *FACTORKIT, "grade-class", course, work
    run("unshare", "-m", "sh", "-c", script, "sh", *command, env={"TMPDIR": str(disk)})
    assert gradebook(course, "status")["zn7"] == "grader fault"
