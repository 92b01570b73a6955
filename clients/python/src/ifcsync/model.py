"""A model and its branches, which are read and edited alike."""

from __future__ import annotations

import os
import uuid
import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Literal, TypeAlias, cast

from . import api
from ._following import follow
from ._routes import Routes
from .checkout import Checkout
from .edit import Edit
from .errors import BranchEndedError, IfcsyncError
from .table import Table

File: TypeAlias = bytes | str | os.PathLike[str]
Side: TypeAlias = Literal["main", "branch"]


def read_file(file: File) -> bytes:
    return file if isinstance(file, bytes) else Path(file).read_bytes()


class Model:
    """A model on the server. Get one from `Client.model`. Wherever it takes `at`, that is a revision or its name."""

    def __init__(self, routes: Routes, summary: api.Model) -> None:
        self.name = summary["model"]
        self.id = summary["id"]
        self.project = summary["project"]
        self.schema = summary["schema"]
        self._summary = summary
        self._branch: str | None = None
        self._routes = Routes(routes.transport.with_headers({"Ifcsync-Model-Id": self.id}))

    def __repr__(self) -> str:
        return f"<Model {self.name!r}>"

    def revision(self) -> int:
        """Asks for the newest revision."""
        revision = self._routes.read_model(self.name, branch=self._branch)["revision"]
        if revision is None:
            raise IfcsyncError(f"The server cannot tell the revision of {self.name}. See its log.")
        return revision

    def entity(self, key: str, *, at: int | str | None = None) -> api.Entity:
        """An entity by its GlobalId, or a resource by `#n`."""
        return self._routes.read_entity(self.name, key, at=at, branch=self._branch)

    def query(self, where: str, *, at: int | str | None = None, page_size: int = 500) -> Iterator[api.Entity]:
        """The entities that a query selects, such as `IfcWall, Name=/South/`. Pages are fetched as they are needed."""
        after = None
        while True:
            page = self._routes.list_entities(
                self.name, where=where, at=at, limit=page_size, after=after, branch=self._branch
            )
            yield from page["entities"]
            if (after := page.get("next")) is None:
                return

    def table(
        self,
        where: str,
        columns: Sequence[str],
        *,
        sort: str | Sequence[str] | None = None,
        units: Literal["model", "si"] | None = None,
        at: int | str | None = None,
    ) -> Table:
        """A row for each entity that a query selects, ready for `pandas.DataFrame`."""
        table = self._routes.make_table(
            self.name,
            where=where,
            columns=[columns] if isinstance(columns, str) else list(columns),
            sort=sort,
            units=units,
            at=None if at is None else str(at),
            branch=self._branch,
        )
        for warning in table.get("warnings", []):
            warnings.warn(warning, stacklevel=2)
        return Table(table)

    def edit(
        self, message: str | None = None, *, base: int | None = None, overwrite: bool = False, id: str | None = None
    ) -> Edit:
        """Collects ops in a `with` block, and makes one commit of them when the block ends without an exception.

        A field that someone else changed after `base`, by default the revision of this moment, is a conflict unless
        you `overwrite` it. The same `id` with the same ops lands only once, even from another run of the program.
        """
        commit_id = str(uuid.uuid4()) if id is None else id
        read = self.revision() if base is None else base

        def send(ops: Sequence[api.Op]) -> api.Commit:
            return self._routes.commit(
                self.name,
                ops=ops,
                id=commit_id,
                base=read,
                overwrite=overwrite,
                message=message,
                application=self._routes.transport.application,
                branch=self._branch,
            )

        return Edit(commit_id, read, self.id, send)

    def checkout(
        self,
        message: str | None = None,
        *,
        prefer: Literal["server", "file"] | None = None,
        propose: str | None = None,
        accept_errors: bool = False,
        allow_mass_delete: bool = False,
    ) -> Checkout:
        """Gives a `with` block the model as an `ifcopenshell.file`, and merges what the block changed as one commit.

        An exception in the block sends nothing. Where the changes need a review, they are proposed.
        """
        return Checkout(
            self._routes,
            self.name,
            self._branch,
            message=message,
            prefer=prefer,
            propose=propose,
            accept_errors=accept_errors,
            allow_mass_delete=allow_mass_delete,
        )

    def export(
        self, *, at: int | str | None = None, format: Literal["ifc", "ifczip", "ifcxml", "glb"] = "ifc"
    ) -> bytes:
        """The model as a file."""
        return self._routes.export(self.name, at=at, format=format, branch=self._branch)

    def push(
        self,
        file: File,
        *,
        message: str | None = None,
        base: int | str | None = None,
        source: str | None = None,
        prefer: Literal["server", "file"] | None = None,
        propose: str | None = None,
        match: bool = False,
        dry_run: bool = False,
        accept_errors: bool = False,
        allow_mass_delete: bool = False,
        id: str | None = None,
    ) -> api.PushedCommit | api.PushReport:
        """Merges what differs between a file and its base. The answer has a `revision` if a commit was made."""
        return self._routes.push(
            self.name,
            read_file(file),
            id=str(uuid.uuid4()) if id is None else id,
            message=message,
            base=base,
            source=source,
            prefer=prefer,
            propose=propose,
            match=match or None,
            dry_run=dry_run or None,
            accept_errors=accept_errors or None,
            allow_mass_delete=allow_mass_delete or None,
            branch=self._branch,
        )

    def commits(self, *, after: int = 0, entity: str | None = None, user: str | None = None) -> Iterator[api.Commit]:
        """The commits so far, oldest first."""
        while True:
            page = self._routes.list_commits(self.name, after=after, entity=entity, user=user, branch=self._branch)
            if "warning" in page:
                warnings.warn(page["warning"], stacklevel=2)
            yield from page["commits"]
            if "next" not in page:
                return
            after = page["next"]

    def follow(self, *, after: int | None = None, idle: float | None = None) -> Iterator[api.Commit]:
        """Each commit after a revision, by default the newest, once and in order, as it lands.

        It waits out a lost network or a restart. It ends after `idle` seconds without a commit, or with its branch.
        """
        return follow(self._routes, self.name, self._branch, self.revision() if after is None else after, idle)

    def fork(self, name: str, *, at: int | str | None = None, description: str | None = None) -> Branch:
        """Makes a branch of the main model."""
        if self._branch is not None:
            raise ValueError("Branches fork from the main model only.")
        return Branch(
            self._routes, self._summary, self._routes.fork(self.name, name=name, from_=at, description=description)
        )

    def branch(self, name: str) -> Branch:
        """The newest branch of this name, open or ended."""
        return Branch(self._routes, self._summary, self._routes.read_branch(self.name, name))

    def branches(self, state: Literal["open", "merged", "closed", "all"] = "open") -> list[Branch]:
        """The branches and proposed files, newest first."""
        found = self._routes.list_branches(self.name, state=state)["branches"]
        return [Branch(self._routes, self._summary, branch) for branch in found]


class Branch(Model):
    """A branch, on which all that a model offers works too. `name` is the model's, and `branch_name` its own."""

    def __init__(self, routes: Routes, summary: api.Model, branch: api.Branch) -> None:
        super().__init__(Routes(routes.transport.with_headers({"Ifcsync-Branch-Id": branch["id"]})), summary)
        self.branch_name = self._branch = branch["name"]
        self.branch_id = branch["id"]

    def __repr__(self) -> str:
        return f"<Branch {self.branch_name!r} of {self.name!r}>"

    def review(
        self,
        *,
        take: Side | None = None,
        resolutions: Sequence[api.Resolution] | None = None,
        leave_out: Sequence[api.LeftOut] | None = None,
    ) -> api.Review:
        """What `merge` would do now with the same choices, with all its changes."""
        read = partial(
            self._routes.review, self.name, self._own_name(), take=take, resolutions=resolutions, leave_out=leave_out
        )
        review = read()
        while "next" in review:
            page = read(after=review["next"])
            if page["revisions"] == review["revisions"]:
                page["changes"][:0] = review["changes"]
                review = page
            else:
                review = read()
        return review

    def approve(self, comment: str | None = None, *, revision: int | None = None) -> api.Branch:
        """Approves the branch. With `revision`, it is refused if the branch has moved on from there."""
        return self._routes.decide(self.name, self._own_name(), decision="approve", comment=comment, revision=revision)

    def reject(self, comment: str | None = None, *, revision: int | None = None) -> api.Branch:
        """Blocks the merge until you approve, or the branch gets a new commit."""
        return self._routes.decide(self.name, self._own_name(), decision="reject", comment=comment, revision=revision)

    def update(
        self,
        message: str | None = None,
        *,
        take: Side | None = None,
        resolutions: Sequence[api.Resolution] | None = None,
        accept_errors: bool = False,
    ) -> api.Commit | None:
        """Brings in what has happened on the main model. Returns None if nothing has."""
        outcome = self._routes.update_branch(
            self.name,
            self._own_name(),
            message=message,
            take=take,
            resolutions=resolutions,
            accept_errors=accept_errors,
        )
        return cast(api.Commit, outcome) if "revision" in outcome else None

    def merge(
        self,
        message: str | None = None,
        *,
        take: Side | None = None,
        resolutions: Sequence[api.Resolution] | None = None,
        leave_out: Sequence[api.LeftOut] | None = None,
        accept_errors: bool = False,
        revision: int | None = None,
    ) -> api.Commit:
        """Lands the branch on the main model as one commit, and ends it."""
        return self._routes.merge(
            self.name,
            self._own_name(),
            message=message,
            take=take,
            resolutions=resolutions,
            leave_out=leave_out,
            accept_errors=accept_errors,
            revision=revision,
        )

    def close(self) -> None:
        """Ends the branch without merging it."""
        self._routes.close_branch(self.name, self._own_name())

    def _own_name(self) -> str:
        """The routes of review go by name, which a newer branch may have taken."""
        if self._routes.read_branch(self.name, self.branch_name)["id"] != self.branch_id:
            raise BranchEndedError(
                {
                    "type": "urn:ifcsync:problem:branch-ended",
                    "title": "The branch was merged or closed",
                    "status": 409,
                    "code": "branch-ended",
                    "detail": f"The branch {self.branch_name} has ended, and a newer one has its name.",
                }
            )
        return self.branch_name
