"""What the client raises. A refusal's class follows from its problem code."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .api import Conflict, Finding, Lock, Problem

if TYPE_CHECKING:
    from .checkout import Checkout

_REASONS_SHOWN = 5


class IfcsyncError(Exception):
    """The base of every error of this package."""

    checkout: Checkout | None = None
    """Where sending a checkout failed: that checkout, which still has the changes."""


class NoAnswerError(IfcsyncError):
    """No answer came from ifcsync. If the request was a write, it may have landed."""


class RefusedError(IfcsyncError):
    """The server answered with a problem. A code that has no class of its own is raised as this one."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem
        self.code = problem["code"]
        self.status = problem["status"]
        self.findings: list[Finding] = problem.get("findings", [])
        self.conflicts: list[Conflict] = problem.get("conflicts", [])
        self.locks: list[Lock] = problem.get("locks", [])

    def __str__(self) -> str:
        detail = self.problem["detail"]
        reasons = [f"{finding['rule']}: {finding['message']}" for finding in self.findings]
        reasons += [conflict["message"] for conflict in self.conflicts if conflict["message"] not in detail]
        if len(reasons) > _REASONS_SHOWN:
            reasons[_REASONS_SHOWN:] = [f"and {len(reasons) - _REASONS_SHOWN} more"]
        return "\n  ".join([f"{detail} ({self.status} {self.code})", *reasons])


class BadRequestError(RefusedError):
    """An argument or a query is malformed."""


class UnauthorizedError(RefusedError):
    """The token is unknown, revoked or expired."""


class ForbiddenError(RefusedError):
    """The user may not do this, or it needs a review first."""


class NotFoundError(RefusedError):
    """There is no such model, branch, entity or issue."""


class ExistsError(RefusedError):
    """The name is taken."""


class BranchEndedError(RefusedError):
    """The branch was merged or closed, and can only be read."""


class ConflictError(RefusedError):
    """Someone else changed the same thing. See `conflicts`."""


class InvalidError(RefusedError):
    """The commit would add errors to the model. See `findings`."""


class LockedError(RefusedError):
    """Someone else holds a lock. See `locks`."""


class UnavailableError(RefusedError):
    """The server is stopping or cannot reach its log. If the request was a write, it may have landed."""


class RateLimitedError(RefusedError):
    """The user commits too often."""


_BY_CODE: dict[str, type[RefusedError]] = {
    "bad-request": BadRequestError,
    "unauthorized": UnauthorizedError,
    "forbidden": ForbiddenError,
    "not-found": NotFoundError,
    "exists": ExistsError,
    "branch-ended": BranchEndedError,
    "conflict": ConflictError,
    "invalid": InvalidError,
    "locked": LockedError,
    "unavailable": UnavailableError,
    "rate-limited": RateLimitedError,
}


def refusal(problem: Problem) -> RefusedError:
    """The exception for a problem, such as one of the `refusals` of a review."""
    return _BY_CODE.get(problem["code"], RefusedError)(problem)
