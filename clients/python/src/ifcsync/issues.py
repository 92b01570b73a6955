"""The issues of a project."""

from __future__ import annotations

import uuid
from collections.abc import Iterator
from typing import TYPE_CHECKING

from . import api
from ._routes import Routes

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Issues:
    """Get them from `Client.issues`. An issue is named by its `id` or its `number`."""

    def __init__(self, routes: Routes, project: str) -> None:
        self.project = project
        self._routes = routes

    def __repr__(self) -> str:
        return f"<Issues of {self.project!r}>"

    def find(
        self,
        *,
        open: bool | None = None,
        status: str | None = None,
        assignee: str | None = None,
        label: str | None = None,
        model: str | None = None,
        key: str | None = None,
        text: str | None = None,
        page_size: int = 200,
    ) -> Iterator[api.IssueSummary]:
        """The issues that pass every filter, newest first. Pages are fetched as they are needed."""
        after = None
        while True:
            page = self._routes.list_issues(
                self.project,
                open=open,
                status=status,
                assignee=assignee,
                label=label,
                model=model,
                key=key,
                text=text,
                limit=page_size,
                after=after,
            )
            yield from page["issues"]
            if (after := page.get("next")) is None:
                return

    def get(self, issue: str | int) -> api.Issue:
        """An issue with its comments, viewpoints and history."""
        return self._routes.read_issue(self.project, str(issue))

    def create(self, **fields: Unpack[api.NewIssue]) -> api.Issue:
        """Raises an issue. Only `title` is required."""
        fields["id"] = fields.get("id") or str(uuid.uuid4())
        return self._routes.raise_issue(self.project, **fields)

    def update(self, issue: str | int, **fields: Unpack[api.IssueFields]) -> api.Issue:
        """Changes the fields that are given. None clears one."""
        return self._routes.change_issue(self.project, str(issue), **fields)

    def comment(self, issue: str | int, text: str) -> api.Comment:
        """Adds a comment."""
        return self._routes.comment(self.project, str(issue), text=text, id=str(uuid.uuid4()))
