"""Serves the marking page on this computer alone, to whoever has its token."""

import contextlib
import hmac
import queue
import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from typing import Any

from werkzeug.serving import WSGIRequestHandler, make_server
from werkzeug.wrappers import Response

from ..console import say
from ..errors import UserError
from .desk import Desk
from .pages import application

HOST = "127.0.0.1"
REFUSAL = "Open the address that `factorkit review` printed, in full.\n"
Environ = dict[str, Any]


def is_allowed(environ: Environ, port: int, token: str) -> bool:
    """Says whether a request has the token, is meant for us, and comes from no other site."""
    host = environ.get("HTTP_HOST", "")
    given = environ.get("PATH_INFO", "").removeprefix("/").partition("/")[0]
    return (
        host in (f"{HOST}:{port}", f"localhost:{port}")
        and environ.get("HTTP_SEC_FETCH_SITE", "none") in ("none", "same-origin")
        and environ.get("HTTP_ORIGIN", f"http://{host}") == f"http://{host}"
        and hmac.compare_digest(given.encode(errors="replace"), token.encode())
    )


class Gate:
    """Refuses what is not allowed, and hands the rest to the main thread, one at a time."""

    def __init__(self, desk: Desk, port: int) -> None:
        self.app, self.port, self.token = application(desk), port, secrets.token_urlsafe(24)
        self._waiting: queue.Queue[tuple[Callable[[], Any], Future[Any]]] = queue.Queue()

    def __call__(self, environ: Environ, start_response: Any) -> Iterable[bytes]:
        if not is_allowed(environ, self.port, self.token):
            return Response(REFUSAL, 403)(environ, start_response)
        environ["SCRIPT_NAME"] = f"/{self.token}"
        environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(f"/{self.token}") or "/"
        reply: Future[Iterable[bytes]] = Future()
        self._waiting.put((lambda: self.app(environ, start_response), reply))
        return reply.result()

    def answer_for_ever(self) -> None:
        while True:
            with contextlib.suppress(queue.Empty):  # Windows lets Ctrl-C in only between waits
                work, reply = self._waiting.get(timeout=0.5)
                reply.set_result(work())


class Quiet(WSGIRequestHandler):
    def log(self, *_: Any) -> None:
        """Logs nothing, since every address holds the token."""


def serve(desk: Desk, port: int, open_browser: bool) -> None:
    """Serves until Ctrl-C, and then brings the gradebook up to date."""
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        raise UserError(
            f"Port {port} cannot be used. Give another, or leave out --port."
        ) from error
    with listener:
        desk.publish()
        port = listener.getsockname()[1]
        gate = Gate(desk, port)
        server = make_server(HOST, port, gate, True, request_handler=Quiet, fd=listener.fileno())
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://{HOST}:{port}/{gate.token}/"
        say(f"The marking page is at {address}")
        say("Keep that address to yourself. Press Ctrl-C to stop.")
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        with contextlib.suppress(KeyboardInterrupt):
            gate.answer_for_ever()
        server.shutdown()
    if desk.is_gradebook_behind:
        desk.publish()
    say("Every mark is saved, and the gradebook is up to date.")
