"""One connection to the mail server, which is opened again whenever the server closes it."""

import contextlib
import os
import smtplib
import ssl
from email import utils

from ...errors import UserError
from ..settings.config import Mail

PASSWORD_VARIABLE, TOKEN_VARIABLE = "FACTORKIT_SMTP_PASSWORD", "FACTORKIT_SMTP_TOKEN"
IMPLICIT_TLS_PORT = 465
TIMEOUT = 60


class NotSent(Exception):
    """The server did not take one mail. If that is temporary, it is worth trying again."""

    def __init__(self, error: OSError) -> None:
        code, said = _reply_in(error)
        super().__init__(f"{code} {said}" if code else said)
        self.is_temporary = code < 500


def _reply_in(error: OSError) -> tuple[int, str]:
    """Returns the server's code and words. The code is 0 if the connection was lost."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        code, said = next(iter(error.recipients.values()))
    elif isinstance(error, smtplib.SMTPResponseException):
        code, said = error.smtp_code, error.smtp_error  # type: ignore[assignment]
    else:
        return 0, str(error)
    return max(code, 0), said.decode(errors="replace") if isinstance(said, bytes) else str(said)


class Connection:
    def __init__(self, settings: Mail) -> None:
        self.settings, self.sender = settings, utils.parseaddr(settings.sender)[1]
        self.password = os.environ.get(PASSWORD_VARIABLE, "")
        self.token = os.environ.get(TOKEN_VARIABLE, "").strip()
        self._server: smtplib.SMTP | None = None
        self._has_signed_in = False

    def open(self) -> smtplib.SMTP:
        """Returns the server, signed in. Raises UserError if that has never worked."""
        if self._server:
            return self._server
        if self.settings.user and not (self.password or self.token):
            raise UserError(
                f"Set {PASSWORD_VARIABLE} to the password of {self.settings.user}, or "
                f"{TOKEN_VARIABLE} to an OAuth access token."
            )
        try:
            self._server = self._signed_in()
        except (OSError, UnicodeError) as error:
            if isinstance(error, OSError):
                code, _ = _reply_in(error)
                if 400 <= code < 500 or (self._has_signed_in and not code):
                    raise NotSent(error) from error
            raise UserError(
                f"Cannot sign in to {self.settings.host} with TLS ({error}). Check [mail] in "
                f"course.toml and {TOKEN_VARIABLE if self.token else PASSWORD_VARIABLE}."
            ) from error
        self._has_signed_in = True
        return self._server

    def _signed_in(self) -> smtplib.SMTP:
        """Connects. Nothing goes out without TLS and a valid certificate."""
        host, port, tls = self.settings.host, self.settings.port, ssl.create_default_context()
        with contextlib.ExitStack() as unless_it_works:
            if port == IMPLICIT_TLS_PORT:
                server: smtplib.SMTP = smtplib.SMTP_SSL(host, port, timeout=TIMEOUT, context=tls)
                unless_it_works.callback(server.close)
            else:
                server = smtplib.SMTP(host, port, timeout=TIMEOUT)
                unless_it_works.callback(server.close)
                server.starttls(context=tls)
            self._authenticate(server)
            unless_it_works.pop_all()
        return server

    def _authenticate(self, server: smtplib.SMTP) -> None:
        user = self.settings.user or self.sender

        def answer(challenge: bytes | None = None) -> str:
            # A challenge is the server's reason for refusing, and takes an empty answer.
            return "" if challenge else f"user={user}\1auth=Bearer {self.token}\1\1"

        if self.token:
            server.ehlo_or_helo_if_needed()
            server.auth("XOAUTH2", answer)
        elif self.password:
            server.login(user, self.password)

    def send(self, address: str, message: bytes) -> None:
        """Sends one mail, or raises NotSent."""
        server = self.open()
        try:
            server.sendmail(self.sender, [address], message)
        except OSError as error:
            refusal = NotSent(error)
            if refusal.is_temporary or not server.sock:  # some limits are for one connection
                self.close()
            raise refusal from error

    def close(self) -> None:
        if self._server:
            with contextlib.suppress(OSError):
                self._server.quit()
            self._server.close()
            self._server = None
