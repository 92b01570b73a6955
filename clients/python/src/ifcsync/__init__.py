"""Query and edit a shared IFC model on an ifcsync server. Begin with `Client`."""

from . import api
from .checkout import Checkout
from .client import Client
from .edit import Edit
from .errors import (
    BadRequestError,
    BranchEndedError,
    ConflictError,
    ExistsError,
    ForbiddenError,
    IfcsyncError,
    InvalidError,
    LockedError,
    NoAnswerError,
    NotFoundError,
    RateLimitedError,
    RefusedError,
    UnauthorizedError,
    UnavailableError,
)
from .issues import Issues
from .model import Branch, Model
from .table import Table

__all__ = [
    "BadRequestError",
    "Branch",
    "BranchEndedError",
    "Checkout",
    "Client",
    "ConflictError",
    "Edit",
    "ExistsError",
    "ForbiddenError",
    "IfcsyncError",
    "InvalidError",
    "Issues",
    "LockedError",
    "Model",
    "NoAnswerError",
    "NotFoundError",
    "RateLimitedError",
    "RefusedError",
    "Table",
    "UnauthorizedError",
    "UnavailableError",
    "api",
]
