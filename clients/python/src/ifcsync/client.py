"""The way in: a server and a token."""

from __future__ import annotations

import os
import warnings

from . import api
from ._routes import Routes
from ._transport import Transport
from .issues import Issues
from .model import File, Model, read_file


class Client:
    """A server, as one user sees it. It holds no connection, and threads may share it.

    `url` and `token` default to IFCSYNC_SERVER and IFCSYNC_TOKEN. `application` names your program in commits.
    `timeout` is the longest silence of the server, and `retry_for` how long a failed request is tried again, in
    seconds.
    """

    def __init__(
        self,
        url: str | None = None,
        token: str | None = None,
        *,
        application: str = "ifcsync for Python",
        timeout: float = 300,
        retry_for: float = 60,
    ) -> None:
        if url is None:
            url = os.environ.get("IFCSYNC_SERVER") or "http://127.0.0.1:4380"
        if token is None:
            token = os.environ.get("IFCSYNC_TOKEN")
        if token is None:
            raise ValueError("Pass a token, or set IFCSYNC_TOKEN.")
        transport = Transport(url, token.strip(), application=application, timeout=timeout, retry_for=retry_for)
        self.url = transport.url
        self._routes = Routes(transport)

    def __repr__(self) -> str:
        return f"Client({self.url!r})"

    def model(self, name: str) -> Model:
        """The model that has this name now. It stays the same model after a rename."""
        return Model(self._routes, self._routes.read_model(name))

    def models(self, *, project: str | None = None) -> list[Model]:
        """The models that the user can see, by name."""
        page = self._routes.list_models(project=project)
        found: list[api.Model] = page["models"]
        while "next" in page:
            page = self._routes.list_models(project=project, after=page["next"])
            found += page["models"]
        return [Model(self._routes, summary) for summary in found]

    def import_model(self, name: str, file: File, *, project: str | None = None, source: str | None = None) -> Model:
        """Makes a new model of a file, given as its path or its bytes."""
        imported = self._routes.import_model(name, read_file(file), project=project, source=source)
        for warning in imported.get("warnings", []):
            warnings.warn(warning, stacklevel=2)
        return Model(self._routes, imported)

    def issues(self, project: str) -> Issues:
        """The issues of a project."""
        return Issues(self._routes, project)
