"""A model as an `ifcopenshell.file`, whose changes are merged back as one commit."""

from __future__ import annotations

import logging
import tempfile
import uuid
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Literal, cast

from . import api
from ._routes import Routes
from ._step_text import highest_number, splice_changes, with_standard_text
from .errors import ForbiddenError, IfcsyncError

if TYPE_CHECKING:
    import ifcopenshell

log = logging.getLogger("ifcsync")


class Checkout:
    """Get one from `Model.checkout`, and use it in one `with` block."""

    base: int
    """The revision that was checked out, once the block has begun."""

    def __init__(
        self,
        routes: Routes,
        model: str,
        branch: str | None,
        *,
        message: str | None,
        prefer: Literal["server", "file"] | None,
        propose: str | None,
        accept_errors: bool,
        allow_mass_delete: bool,
    ) -> None:
        if propose is not None and branch is not None:
            raise ValueError("Changes are proposed to the main model. On a branch, leave out `propose`.")
        self.id = str(uuid.uuid4())
        """Of the commit. It lands once, however often it is sent."""
        self.commit: api.PushedCommit | None = None
        """What landed, on the model or on the proposal. None if nothing differed."""
        self.proposal: str | None = None
        """The branch that holds the changes, if they wait for a review."""
        self.path: Path | None = None
        """The file that holds the changes for as long as the server has not taken them."""
        self._routes = routes
        self._model = model
        self._branch = branch
        self._message = message
        self._prefer = prefer
        self._propose = propose
        self._accept_errors = accept_errors
        self._allow_mass_delete = allow_mass_delete
        self._is_used = False

    def __enter__(self) -> ifcopenshell.file:
        if self._is_used:
            raise RuntimeError("A checkout serves one `with` block. Call `model.checkout()` again.")
        try:
            import ifcopenshell  # noqa: F401
        except ImportError as error:
            raise ImportError("A checkout needs IfcOpenShell. Install it with `pip install ifcopenshell`.") from error
        self._export, headers = self._routes.transport.exchange(
            "GET", "/v1/models/{model}/export", {"model": self._model}, query={"branch": self._branch}
        )
        self.base = int(headers["Ifcsync-Revision"])
        self._file = _open(self._export, headers.get("Ifcsync-Encoding", "utf-8"), self._model)
        self._as_opened = self._file.to_string()
        self._is_used = True
        return self._file

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        export, as_opened, file = self._export, self._as_opened, self._file
        # Each is as large as the model.
        del self._export, self._as_opened, self._file
        if kind is not None:
            return
        edited = splice_changes(export, as_opened, file.to_string())
        if edited is None:
            return
        with tempfile.NamedTemporaryFile(prefix=f"ifcsync-base-{self.base}-", suffix=".ifc", delete=False) as kept:
            kept.write(edited)
        self.path = Path(kept.name)
        self.send()

    def send(
        self,
        *,
        prefer: Literal["server", "file"] | None = None,
        propose: str | None = None,
        accept_errors: bool = False,
        allow_mass_delete: bool = False,
    ) -> None:
        """Sends the changes again after a failure, with these options added to the earlier ones.

        It does nothing if no changes are waiting.
        """
        if self.path is None:
            return
        self._prefer = prefer or self._prefer
        self._propose = propose or self._propose
        self._accept_errors |= accept_errors
        self._allow_mass_delete |= allow_mass_delete
        try:
            outcome = self._push_or_propose(self.path.read_bytes())
        except BaseException as error:
            log.warning("The changes are kept in %s, whose base is revision %d.", self.path, self.base)
            if isinstance(error, IfcsyncError):
                error.checkout = self
            raise
        self.commit = cast(api.PushedCommit, outcome) if "revision" in outcome else None
        self.proposal = outcome.get("branch")
        self.path.unlink()
        self.path = None
        if self.proposal is not None and self._propose is None:
            log.warning("%s needs a review, so the changes wait on the branch %s.", self._model, self.proposal)

    def _push_or_propose(self, file: bytes) -> api.PushedCommit | api.PushReport:
        try:
            return self._push(file, self._propose)
        except ForbiddenError:
            # Only the server can tell whether a grant lets these very changes skip the review.
            if self._propose is not None or self._branch is not None or not self._asks_for_review():
                raise
        return self._push(file, f"checkout-{self.id[:8]}")

    def _asks_for_review(self) -> bool:
        policy = self._routes.transport.json("GET", "/v1/models/{model}/policy", {"model": self._model})
        return bool(cast(dict[str, object], policy).get("approvals"))

    def _push(self, file: bytes, propose: str | None) -> api.PushedCommit | api.PushReport:
        return self._routes.push(
            self._model,
            file,
            id=self.id,
            base=self.base,
            message=self._message,
            prefer=self._prefer,
            propose=propose,
            # A script keeps GlobalIds, so an element with a new one is a new element.
            match=False,
            accept_errors=self._accept_errors,
            allow_mass_delete=self._allow_mass_delete,
            branch=self._branch,
        )


def _open(export: bytes, encoding: str, model: str) -> ifcopenshell.file:
    import ifcopenshell

    with tempfile.TemporaryDirectory(prefix="ifcsync-") as folder:
        path = Path(folder, "checkout.ifc")
        path.write_bytes(with_standard_text(export, encoding))
        try:
            file = ifcopenshell.open(path)
        except ifcopenshell.Error as error:
            cause = ifcopenshell.get_log().strip().rpartition("\n")[2]  # type: ignore[no-untyped-call]
            raise IfcsyncError(f"IfcOpenShell cannot read {model}: {error}. {cause}") from error
    # It numbers new instances on from the highest that it has had, and one that it did not read may be higher.
    file.remove(file.create_entity("IfcCartesianPoint", id=highest_number(export) + 1))
    return file
