"""A kit's notebook on a real kernel that is sent what Colab sends. Its package is a stand-in."""

import json
import zipfile

import pytest
from jupyter_client.manager import start_new_kernel
from support import unwrapped

COLAB = """
import json, shutil, sys, types
def blocking_request(kind, request="", timeout_sec=5):
    return {{"ipynb": json.load(open("../live.json"))}}
files = types.SimpleNamespace(upload=lambda: shutil.copy({zip!r}, "."), download=print)
sys.modules["google.colab"] = sys.modules["google.colab.files"] = files
sys.modules["google.colab._message"] = types.SimpleNamespace(blocking_request=blocking_request)
"""
HELPER = "def rest(a, b):\n    return a % b"
GCD = "def gcd(a, b):\n    while b != END:\n        a, b = b, rest(a, b)\n    return abs(a)"


class Colab:
    """The page's side: it holds the cells, and runs one under its id."""

    def __init__(self, client, folder, gives_the_notebook):
        self.client, self.folder, self.gives_the_notebook = client, folder, gives_the_notebook
        self.cells = {}

    def run(self, id_, source):
        self.cells[id_] = source
        if self.gives_the_notebook:
            cells = [{"cell_type": "code", "source": each} for each in self.cells.values()]
            (self.folder / "live.json").write_text(json.dumps({"cells": cells}))
        metadata = {"colab": {"cell_id": id_}}
        request = {"code": source, "silent": False}
        message = self.client.session.msg("execute_request", request, metadata=metadata)
        self.client.shell_channel.send(message)
        said = []
        while True:
            reply = self.client.get_iopub_msg(timeout=120)
            content = reply["content"]
            assert reply["msg_type"] != "error", content
            said += [content.get("text", ""), content.get("data", {}).get("text/plain", "")]
            is_ours = reply["parent_header"].get("msg_id") == message["header"]["msg_id"]
            if is_ours and content.get("execution_state") == "idle":
                return unwrapped(" ".join(said))


@pytest.fixture(params=[True, False], ids=["live notebook", "no notebook"])
def colab(request, released, tmp_path):
    (tmp_path / "content").mkdir()
    kit = released / "release/zn7.zip"
    manager, client = start_new_kernel(cwd=str(tmp_path / "content"))
    page = Colab(client, tmp_path, request.param)
    client.execute_interactive(COLAB.format(zip=str(kit)))
    cells = json.loads(zipfile.ZipFile(kit).read("notebooks/euclid.ipynb"))["cells"]
    page.set_up = "".join(next(each for each in cells if each["id"] == "set-up")["source"])
    yield page
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def test_what_check_passes_is_what_is_handed_in(colab):
    assert "Colab deletes every file" in colab.run("set-up", colab.set_up)
    for id_, source in [("a", "END = 0"), ("b", HELPER), ("c", GCD), ("a", "END = 1")]:
        colab.run(id_, source)
    assert "checks: 3/3" not in colab.run("check", "kit.check('gcd')")
    colab.run("a", "END = 0")
    colab.run("set-up", colab.set_up)
    assert "checks: 3/3" in colab.run("check", "kit.check('gcd')")

    del colab.cells["b"]
    said = colab.run("check", "kit.check('gcd')")
    colab.run("pack", "kit.pack()")
    packed = zipfile.ZipFile(colab.folder / "content/kit/submission.zip").read(
        "exercises/euclid.py"
    )
    assert b"END = 0" in packed and b"END = 1" not in packed
    assert ("checks: 3/3" in said) == (b"def rest" in packed) == (not colab.gives_the_notebook)
    assert ("as you last ran them" in said) == (not colab.gives_the_notebook)
