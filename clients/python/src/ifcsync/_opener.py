"""urllib, set up to follow no redirect, raise for no status, and hear an answer that comes early."""

from __future__ import annotations

from contextlib import suppress
from http.client import HTTPConnection, HTTPResponse, HTTPSConnection
from ssl import SSLEOFError
from typing import Any
from urllib.request import HTTPHandler, HTTPSHandler, OpenerDirector, ProxyHandler, Request


class _Connection(HTTPConnection):
    def request(self, *args: Any, **options: Any) -> None:
        self.connect()
        # A server that refuses a large upload answers and hangs up while it is still being sent.
        with suppress(ConnectionError, SSLEOFError):
            super().request(*args, **options)


class _SecureConnection(_Connection, HTTPSConnection):
    pass


class _Handler(HTTPHandler, HTTPSHandler):
    def http_open(self, request: Request) -> HTTPResponse:
        return self.do_open(_Connection, request)

    def https_open(self, request: Request) -> HTTPResponse:
        return self.do_open(_SecureConnection, request)


def opener() -> OpenerDirector:
    director = OpenerDirector()
    director.add_handler(ProxyHandler())
    director.add_handler(_Handler())
    return director
