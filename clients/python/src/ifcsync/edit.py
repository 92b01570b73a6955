"""Ops that become one commit."""

from __future__ import annotations

import json
import string
import uuid
from collections.abc import Callable, Sequence
from types import TracebackType
from typing import TYPE_CHECKING

from . import api
from ._ops import Ops
from ._transport import encode

if TYPE_CHECKING:
    from typing_extensions import Self

_GLOBAL_ID_DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase + "_$"


class Edit(Ops):
    """Get one from `Model.edit`. After its block, `commit` is what landed, or None if it had no ops."""

    def __init__(self, id: str, base: int, model_id: str, send: Callable[[Sequence[api.Op]], api.Commit]) -> None:
        self.id = id
        self.base = base
        self.commit: api.Commit | None = None
        self._model_id = model_id
        self._send = send
        self._ops: list[api.Op] = []
        self._ended = False

    def __repr__(self) -> str:
        return f"<Edit {self.id!r} of {len(self._ops)} ops>"

    def __enter__(self) -> Self:
        self._check_open()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self._ended = True
        if kind is None:
            self.send()
        else:
            self._ops.clear()

    def send(self) -> api.Commit | None:
        """What the end of the block does. Call it after a `NoAnswerError`: the commit lands only once."""
        self._ended = True
        if self._ops and self.commit is None:
            self.commit = self._send(self._ops)
        return self.commit

    def _add(self, op: dict[str, object]) -> str:
        self._check_open()
        if op.get("globalId") is ...:
            op["globalId"] = self._new_global_id()
        key = op.get("id", op.get("globalId"))
        if not isinstance(key, str):
            raise TypeError(f"An op names its entity by a key, such as entity['key'], not by a {type(key).__name__}.")
        # Copied through JSON now, so that a bad value fails at its line and a later change to it is not sent.
        try:
            self._ops.append(json.loads(encode(op)))
        except ValueError as error:
            raise ValueError(f"The op {op['op']} on {key} has a value that IFC lacks, such as NaN: {error}") from None
        return key

    def _check_open(self) -> None:
        if self._ended:
            raise RuntimeError("This edit has ended. Begin another with model.edit().")

    def _new_global_id(self) -> str:
        """It follows from the commit's id, so that a second run with that id sends the same ops."""
        number = uuid.uuid5(uuid.NAMESPACE_URL, f"ifcsync:{self._model_id}/{self.id}/{len(self._ops)}").int
        return "".join(_GLOBAL_ID_DIGITS[(number >> shift) & 63] for shift in range(126, -1, -6))
