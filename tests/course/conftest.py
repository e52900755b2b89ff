import base64
import socket
import ssl

import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult


class Inbox:
    def __init__(self, port):
        self.port, self.received, self.on_mail = port, [], lambda: "250 OK"
        self.messages, self.hangs_up_at = [], lambda: False

    async def handle_MAIL(self, server, session, envelope, address, options):
        if self.hangs_up_at():
            server.transport.abort()
        envelope.mail_from = address
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        reply = self.on_mail()
        if reply.startswith("250"):
            self.received += envelope.rcpt_tos
            self.messages.append(envelope.content)
        return reply

    async def auth_XOAUTH2(self, server, args):
        is_right = base64.b64decode(args[1]) == b"user=staff@example.edu\1auth=Bearer a-token\1\1"
        if not is_right:
            await server.challenge_auth('{"status": "401"}')
        return AuthResult(success=is_right, handled=False)


@pytest.fixture
def mail_server(tmp_path, monkeypatch, request):
    """A real server on the loopback address, with TLS and a password."""
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
    monkeypatch.setenv("FACTORKIT_SMTP_PASSWORD", "invented")
    with socket.socket() as spare:
        spare.bind(("127.0.0.1", 0))
        port = spare.getsockname()[1]

    def sign_in(server, session, envelope, mechanism, given):
        return AuthResult(success=given.password == b"invented", handled=False)

    options = {"tls_context": tls, "auth_required": True, "authenticator": sign_in}
    server = Controller(box := Inbox(port), "127.0.0.1", port, **getattr(request, "param", options))
    server.start()
    yield box
    server.stop()
