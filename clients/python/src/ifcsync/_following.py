"""Commits as they land, by requests that the server holds until there is one."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator

from . import api
from ._routes import Routes
from ._transport import log
from .errors import BranchEndedError, NoAnswerError, RateLimitedError, UnavailableError

# Below the 30 or 60 s after which proxies commonly drop a silent request.
_WAIT = 25.0
# A connection that died without a word is noticed this long after its answer was due.
_GRACE = 30.0
_PAUSE = 1.0


def follow(routes: Routes, model: str, branch: str | None, after: int, idle: float | None) -> Iterator[api.Commit]:
    transport = routes.transport.with_headers({})
    transport.timeout = _WAIT + _GRACE
    patience = math.inf if idle is None else idle
    deadline = time.monotonic() + patience
    while True:
        left = max(0, deadline - time.monotonic())
        transport.retry_for = min(left, _WAIT)
        try:
            page = Routes(transport).list_commits(
                model, after=after, wait_seconds=round(min(left, _WAIT), 3), branch=branch
            )
        except BranchEndedError:
            return
        except (NoAnswerError, UnavailableError, RateLimitedError) as error:
            if time.monotonic() >= deadline:
                raise
            log.warning("Still following %s after revision %d: %s", model, after, error)
            time.sleep(_PAUSE)
            continue
        if page["commits"]:
            after = page["commits"][-1]["revision"]
            yield from page["commits"]
            deadline = time.monotonic() + patience
        elif left <= _WAIT:
            return
