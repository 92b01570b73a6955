"""HTTP requests, with their retries. Only this module sees the token."""

from __future__ import annotations

import copy
import json
import logging
import random
import re
import socket
import ssl
import time
from collections.abc import Mapping
from dataclasses import dataclass
from email.message import Message
from email.utils import mktime_tz, parsedate_tz
from http.client import HTTPException
from typing import Any, TypeAlias
from urllib.error import URLError
from urllib.parse import quote, urlencode, urlsplit
from urllib.request import Request

from ._opener import opener
from .errors import IfcsyncError, NoAnswerError, refusal

Parameter: TypeAlias = str | float | bool | None

FIRST_PAUSE = 0.1
LONGEST_PAUSE = 5.0

log = logging.getLogger("ifcsync")


@dataclass
class _Failure:
    error: IfcsyncError
    may_pass: bool
    may_have_landed: bool = True
    retry_after: float = 0


class Transport:
    def __init__(self, url: str, token: str, *, application: str, timeout: float, retry_for: float) -> None:
        address = urlsplit(url)
        # Neither message repeats its value, which may be or hold a secret.
        if address.scheme not in ("http", "https") or not address.hostname or re.search(r"[^!-~]|[@?#]", url):
            raise ValueError("The URL must look like https://host or http://host:4380, without a user or a query.")
        if not re.fullmatch(r"[!-~]+", token):
            raise ValueError("The token is empty, or has a space or a character that is not ASCII.")
        self.url = url.rstrip("/")
        self.application = application
        self.timeout = timeout
        self.retry_for = retry_for
        self._token = token
        self._headers: dict[str, str] = {}
        self._opener = opener()

    def with_headers(self, headers: Mapping[str, str]) -> Transport:
        other = copy.copy(self)
        other._headers = {**self._headers, **headers}
        return other

    def json(self, method: str, path: str, parts: Mapping[str, str], **options: Any) -> object:
        content = self.send(method, path, parts, **options)
        try:
            return json.loads(content)
        except ValueError:
            raise IfcsyncError(f"{self.url} did not answer with JSON. Is it an ifcsync server?") from None

    def send(self, method: str, path: str, parts: Mapping[str, str], **options: Any) -> bytes:
        return self.exchange(method, path, parts, **options)[0]

    def exchange(
        self,
        method: str,
        path: str,
        parts: Mapping[str, str],
        *,
        query: Mapping[str, Parameter] | None = None,
        body: bytes | Mapping[str, object] | None = None,
        once: bool = False,
    ) -> tuple[bytes, Message]:
        """Sends the same bytes until they are answered. With `once`, only while they cannot have been acted on."""
        url = self.url + path.format_map({name: quote(part, safe="") for name, part in parts.items()})
        given = {name: _text(value) for name, value in (query or {}).items() if value is not None}
        if given:
            url += "?" + urlencode(given, quote_via=quote)
        data = body if body is None or isinstance(body, bytes) else encode(body)
        kind = "application/octet-stream" if isinstance(body, bytes) else "application/json"

        deadline = doubt = None
        pause = FIRST_PAUSE
        while isinstance(outcome := self._attempt(method, url, data, kind), _Failure):
            deadline = deadline or time.monotonic() + self.retry_for
            wait = max(outcome.retry_after, pause * random.uniform(0.5, 1))
            if not outcome.may_pass or (once and outcome.may_have_landed):
                raise outcome.error
            doubt = outcome.error if outcome.may_have_landed else doubt
            if time.monotonic() + wait > deadline:
                # That a later try was turned away does not show that an earlier one was.
                raise doubt or outcome.error
            log.warning("Trying again in %.1f s: %s", wait, outcome.error)
            time.sleep(wait)
            pause = min(pause * 2, LONGEST_PAUSE)
        return outcome

    def _attempt(self, method: str, url: str, data: bytes | None, kind: str) -> tuple[bytes, Message] | _Failure:
        request = Request(url, data, {**self._headers, "User-Agent": _user_agent(self.application)}, method=method)
        request.add_unredirected_header("Authorization", f"Bearer {self._token}")
        if data is not None:
            request.add_header("Content-Type", kind)
        asked = f"{method} {url.partition('?')[0]}"
        try:
            with self._opener.open(request, timeout=self.timeout) as response:
                content: bytes = response.read()
        except (OSError, HTTPException) as error:
            cause = error.reason if isinstance(error, URLError) else error
            untrusted = isinstance(cause, ssl.SSLCertVerificationError)
            unsent = untrusted or isinstance(cause, ConnectionRefusedError | socket.gaierror)
            doubt = "" if unsent or method == "GET" else " It may have been carried out."
            message = self._without_token(f"{asked} got no answer: {cause}.{doubt}")
            return _Failure(NoAnswerError(message), may_pass=not untrusted, may_have_landed=not unsent)
        if 200 <= response.status < 300:
            return content, response.headers
        return self._failure(asked, response.status, response.headers, content)

    def _failure(self, asked: str, status: int, headers: Message, content: bytes) -> _Failure:
        may_pass = status in (408, 429, 502, 503, 504)
        error: IfcsyncError
        try:
            error = refusal(json.loads(self._without_token(content.decode())))
        except (ValueError, KeyError, TypeError):
            message = f"{asked} was answered with status {status}, and not by ifcsync."
            if 300 <= status < 400:
                message = f"{asked} redirects to {headers['Location']}. No redirect is followed: correct the URL."
            error = (NoAnswerError if may_pass else IfcsyncError)(self._without_token(message))
        return _Failure(error, may_pass, status not in (408, 429), _seconds(headers.get("Retry-After", "")))

    def _without_token(self, text: str) -> str:
        """A gateway's error may repeat the request. A short token would be found in ordinary words too."""
        return re.sub(rf"(?<![A-Za-z0-9]){re.escape(self._token)}(?![A-Za-z0-9])", "[token]", text)


def encode(fields: Mapping[str, object]) -> bytes:
    """JSON, without the fields that are `...`."""
    given = {name: value for name, value in fields.items() if value is not ...}
    return json.dumps(given, allow_nan=False, default=_plain, separators=(",", ":")).encode()


def _plain(value: Any) -> object:
    # NumPy's numbers and arrays, which is what comes out of a DataFrame.
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"A value of the type {type(value).__name__} cannot be sent as JSON")


def _text(value: Parameter) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _user_agent(application: str) -> str:
    return re.sub(r"[^ -~]", "?", application)


def _seconds(retry_after: str) -> float:
    if retry_after.isdecimal():
        return float(retry_after)
    date = parsedate_tz(retry_after)
    return mktime_tz(date) - time.time() if date else 0
