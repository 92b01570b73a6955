# Written by `npm run reference` from the OpenAPI document. Edit the server, and run that again.
# ruff: noqa: E501, I001, RUF100
# fmt: off
"""A method for each route that the client calls."""

from __future__ import annotations

from collections.abc import Sequence
from types import EllipsisType
from typing import Literal, cast
from ._transport import Parameter, Transport
from .api import Branch, BranchList, Comment, Commit, CommitPage, ElementKey, Entity, EntityPage, ImportedModel, Issue, IssuePage, LeftOut, Model, ModelPage, NewIssueChange, NewIssueFinding, NewIssueViewpoint, NoChanges, Op, PushReport, PushedCommit, Resolution, Review, Table


class Routes:
    def __init__(self, transport: Transport) -> None:
        self.transport = transport

    def list_models(
        self,
        *,
        limit: Parameter = None,
        after: Parameter = None,
        project: Parameter = None,
    ) -> ModelPage:
        """List models, by name."""
        return cast("ModelPage", self.transport.json(
            "GET",
            "/v1/models",
            {},
            query={
                "limit": limit,
                "after": after,
                "project": project,
            },
        ))

    def read_model(
        self,
        in_model: str,
        *,
        branch: Parameter = None,
    ) -> Model:
        """Read a model's summary."""
        return cast("Model", self.transport.json(
            "GET",
            "/v1/models/{model}",
            {"model": in_model},
            query={
                "branch": branch,
            },
        ))

    def import_model(
        self,
        in_model: str,
        file: bytes,
        *,
        project: Parameter = None,
        source: Parameter = None,
        encoding: Parameter = None,
        prefix: Parameter = None,
        accept_errors: Parameter = None,
    ) -> ImportedModel:
        """Import a STEP or ifcXML file, plain, gzipped or zipped; or an exchange package."""
        return cast("ImportedModel", self.transport.json(
            "PUT",
            "/v1/models/{model}",
            {"model": in_model},
            query={
                "project": project,
                "source": source,
                "encoding": encoding,
                "prefix": prefix,
                "acceptErrors": accept_errors,
            },
            body=file,
            once=True,
        ))

    def export(
        self,
        in_model: str,
        *,
        format: Literal["ifc", "ifczip", "ifcxml", "package", "glb"] | None = None,
        file_type: Literal["EXPRESS", "XML"] | None = None,
        author: Parameter = None,
        version: Parameter = None,
        at: Parameter = None,
        since: Parameter = None,
        deleted: Parameter = None,
        branch: Parameter = None,
    ) -> bytes:
        """Export a revision."""
        return self.transport.send(
            "GET",
            "/v1/models/{model}/export",
            {"model": in_model},
            query={
                "format": format,
                "fileType": file_type,
                "author": author,
                "version": version,
                "at": at,
                "since": since,
                "deleted": deleted,
                "branch": branch,
            },
        )

    def push(
        self,
        in_model: str,
        file: bytes,
        *,
        base: Parameter = None,
        source: Parameter = None,
        prefer: Literal["server", "file"] | None = None,
        propose: Parameter = None,
        match: Parameter = None,
        dry_run: Parameter = None,
        accept_errors: Parameter = None,
        allow_mass_delete: Parameter = None,
        encoding: Parameter = None,
        package_model: Parameter = None,
        id: Parameter = None,
        message: Parameter = None,
        branch: Parameter = None,
    ) -> PushReport | PushedCommit:
        """Merge an edited file as one commit, or propose it for review."""
        return cast("PushReport | PushedCommit", self.transport.json(
            "POST",
            "/v1/models/{model}/pushes",
            {"model": in_model},
            query={
                "base": base,
                "source": source,
                "prefer": prefer,
                "propose": propose,
                "match": match,
                "dryRun": dry_run,
                "acceptErrors": accept_errors,
                "allowMassDelete": allow_mass_delete,
                "encoding": encoding,
                "packageModel": package_model,
                "id": id,
                "message": message,
                "branch": branch,
            },
            body=file,
        ))

    def list_entities(
        self,
        in_model: str,
        *,
        limit: Parameter = None,
        after: Parameter = None,
        type: Parameter = None,
        q: Parameter = None,
        at: Parameter = None,
        where: Parameter = None,
        branch: Parameter = None,
    ) -> EntityPage:
        """List entities."""
        return cast("EntityPage", self.transport.json(
            "GET",
            "/v1/models/{model}/entities",
            {"model": in_model},
            query={
                "limit": limit,
                "after": after,
                "type": type,
                "q": q,
                "at": at,
                "where": where,
                "branch": branch,
            },
        ))

    def read_entity(
        self,
        in_model: str,
        in_key: str,
        *,
        at: Parameter = None,
        branch: Parameter = None,
    ) -> Entity:
        """Read an entity or a resource."""
        return cast("Entity", self.transport.json(
            "GET",
            "/v1/models/{model}/entities/{key}",
            {"model": in_model, "key": in_key},
            query={
                "at": at,
                "branch": branch,
            },
        ))

    def make_table(
        self,
        in_model: str,
        *,
        where: str,
        columns: Sequence[str],
        group_by: str | Sequence[str] | None = None,
        sort: str | Sequence[str] | None = None,
        units: Literal["model", "si"] | None = None,
        at: str | None = None,
        since: int | None = None,
        marks: bool | None = None,
        format: Literal["json", "csv", "xlsx", "parquet"] | None = None,
        branch: Parameter = None,
    ) -> Table:
        """Make a table of a query's result."""
        return cast("Table", self.transport.json(
            "POST",
            "/v1/models/{model}/tables",
            {"model": in_model},
            query={
                "format": format,
                "branch": branch,
            },
            body={
                "where": where,
                "columns": columns,
                "groupBy": ... if group_by is None else group_by,
                "sort": ... if sort is None else sort,
                "units": ... if units is None else units,
                "at": ... if at is None else at,
                "since": ... if since is None else since,
                "marks": ... if marks is None else marks,
            },
        ))

    def commit(
        self,
        in_model: str,
        *,
        id: str | None = None,
        base: int | None = None,
        overwrite: bool | None = None,
        message: str | None = None,
        ops: Sequence[Op],
        application: str | None = None,
        branch: Parameter = None,
    ) -> Commit:
        """Commit ops, all or none."""
        return cast("Commit", self.transport.json(
            "POST",
            "/v1/models/{model}/commits",
            {"model": in_model},
            query={
                "branch": branch,
            },
            body={
                "id": ... if id is None else id,
                "base": ... if base is None else base,
                "overwrite": ... if overwrite is None else overwrite,
                "message": ... if message is None else message,
                "ops": ops,
                "application": ... if application is None else application,
            },
        ))

    def list_commits(
        self,
        in_model: str,
        *,
        limit: Parameter = None,
        after: Parameter = None,
        user: Parameter = None,
        from_time: Parameter = None,
        to_time: Parameter = None,
        order: Literal["oldest", "newest"] | None = None,
        entity: Parameter = None,
        type: Parameter = None,
        action: Parameter = None,
        changes: Literal["all", "matching"] | None = None,
        max_changes: Parameter = None,
        format: Literal["json", "jsonl", "csv"] | None = None,
        wait_seconds: Parameter = None,
        branch: Parameter = None,
    ) -> CommitPage:
        """List the commits that match."""
        return cast("CommitPage", self.transport.json(
            "GET",
            "/v1/models/{model}/commits",
            {"model": in_model},
            query={
                "limit": limit,
                "after": after,
                "user": user,
                "fromTime": from_time,
                "toTime": to_time,
                "order": order,
                "entity": entity,
                "type": type,
                "action": action,
                "changes": changes,
                "maxChanges": max_changes,
                "format": format,
                "waitSeconds": wait_seconds,
                "branch": branch,
            },
        ))

    def fork(
        self,
        in_model: str,
        *,
        name: str,
        from_: int | str | None = None,
        description: str | None = None,
    ) -> Branch:
        """Fork a branch from a revision."""
        return cast("Branch", self.transport.json(
            "POST",
            "/v1/models/{model}/branches",
            {"model": in_model},
            body={
                "name": name,
                "from": ... if from_ is None else from_,
                "description": ... if description is None else description,
            },
            once=True,
        ))

    def list_branches(
        self,
        in_model: str,
        *,
        state: Literal["open", "merged", "closed", "all"] | None = None,
    ) -> BranchList:
        """List branches and proposed files, newest first."""
        return cast("BranchList", self.transport.json(
            "GET",
            "/v1/models/{model}/branches",
            {"model": in_model},
            query={
                "state": state,
            },
        ))

    def read_branch(
        self,
        in_model: str,
        in_name: str,
    ) -> Branch:
        """Read the newest branch of a name, open or ended."""
        return cast("Branch", self.transport.json(
            "GET",
            "/v1/models/{model}/branches/{name}",
            {"model": in_model, "name": in_name},
        ))

    def close_branch(
        self,
        in_model: str,
        in_name: str,
    ) -> None:
        """Close a branch without merging it."""
        self.transport.send(
            "DELETE",
            "/v1/models/{model}/branches/{name}",
            {"model": in_model, "name": in_name},
            once=True,
        )

    def review(
        self,
        in_model: str,
        in_name: str,
        *,
        resolutions: Sequence[Resolution] | None = None,
        take: Literal["main", "branch"] | None = None,
        leave_out: Sequence[LeftOut] | None = None,
        limit: Parameter = None,
        after: Parameter = None,
    ) -> Review:
        """Show what merging a branch would do with these choices."""
        return cast("Review", self.transport.json(
            "POST",
            "/v1/models/{model}/branches/{name}/review",
            {"model": in_model, "name": in_name},
            query={
                "limit": limit,
                "after": after,
            },
            body={
                "resolutions": ... if resolutions is None else resolutions,
                "take": ... if take is None else take,
                "leaveOut": ... if leave_out is None else leave_out,
            },
        ))

    def decide(
        self,
        in_model: str,
        in_name: str,
        *,
        decision: Literal["approve", "reject"],
        comment: str | None = None,
        revision: int | None = None,
    ) -> Branch:
        """Approve or reject a branch as it is now."""
        return cast("Branch", self.transport.json(
            "POST",
            "/v1/models/{model}/branches/{name}/approvals",
            {"model": in_model, "name": in_name},
            body={
                "decision": decision,
                "comment": ... if comment is None else comment,
                "revision": ... if revision is None else revision,
            },
            once=True,
        ))

    def update_branch(
        self,
        in_model: str,
        in_name: str,
        *,
        resolutions: Sequence[Resolution] | None = None,
        take: Literal["main", "branch"] | None = None,
        message: str | None = None,
        accept_errors: bool | None = None,
    ) -> NoChanges | Commit:
        """Bring the model's changes into a branch."""
        return cast("NoChanges | Commit", self.transport.json(
            "POST",
            "/v1/models/{model}/branches/{name}/update",
            {"model": in_model, "name": in_name},
            body={
                "resolutions": ... if resolutions is None else resolutions,
                "take": ... if take is None else take,
                "message": ... if message is None else message,
                "acceptErrors": ... if accept_errors is None else accept_errors,
            },
            once=True,
        ))

    def merge(
        self,
        in_model: str,
        in_name: str,
        *,
        resolutions: Sequence[Resolution] | None = None,
        take: Literal["main", "branch"] | None = None,
        message: str | None = None,
        accept_errors: bool | None = None,
        leave_out: Sequence[LeftOut] | None = None,
        revision: int | None = None,
    ) -> Commit:
        """Merge a branch into the model as one commit, and end it."""
        return cast("Commit", self.transport.json(
            "POST",
            "/v1/models/{model}/branches/{name}/merge",
            {"model": in_model, "name": in_name},
            body={
                "resolutions": ... if resolutions is None else resolutions,
                "take": ... if take is None else take,
                "message": ... if message is None else message,
                "acceptErrors": ... if accept_errors is None else accept_errors,
                "leaveOut": ... if leave_out is None else leave_out,
                "revision": ... if revision is None else revision,
            },
            once=True,
        ))

    def raise_issue(
        self,
        in_project: str,
        *,
        title: str,
        description: str | None | EllipsisType = ...,
        type: str | None | EllipsisType = ...,
        status: str | None = None,
        priority: str | None | EllipsisType = ...,
        stage: str | None | EllipsisType = ...,
        labels: Sequence[str] | None = None,
        assignee: str | None | EllipsisType = ...,
        due: str | None | EllipsisType = ...,
        elements: Sequence[ElementKey] | None = None,
        id: str | None = None,
        finding: NewIssueFinding | None = None,
        findings: Sequence[NewIssueFinding] | None = None,
        clash: str | None = None,
        clashes: Sequence[str] | None = None,
        change: NewIssueChange | None = None,
        viewpoint: NewIssueViewpoint | None = None,
    ) -> Issue:
        """Raise an issue."""
        return cast("Issue", self.transport.json(
            "POST",
            "/v1/projects/{project}/issues",
            {"project": in_project},
            body={
                "title": title,
                "description": description,
                "type": type,
                "status": ... if status is None else status,
                "priority": priority,
                "stage": stage,
                "labels": ... if labels is None else labels,
                "assignee": assignee,
                "due": due,
                "elements": ... if elements is None else elements,
                "id": ... if id is None else id,
                "finding": ... if finding is None else finding,
                "findings": ... if findings is None else findings,
                "clash": ... if clash is None else clash,
                "clashes": ... if clashes is None else clashes,
                "change": ... if change is None else change,
                "viewpoint": ... if viewpoint is None else viewpoint,
            },
        ))

    def list_issues(
        self,
        in_project: str,
        *,
        status: Parameter = None,
        open: Parameter = None,
        stage: Parameter = None,
        assignee: Parameter = None,
        author: Parameter = None,
        type: Parameter = None,
        priority: Parameter = None,
        label: Parameter = None,
        model: Parameter = None,
        key: Parameter = None,
        clash: Parameter = None,
        text: Parameter = None,
        limit: Parameter = None,
        after: Parameter = None,
    ) -> IssuePage:
        """List issues, newest first."""
        return cast("IssuePage", self.transport.json(
            "GET",
            "/v1/projects/{project}/issues",
            {"project": in_project},
            query={
                "status": status,
                "open": open,
                "stage": stage,
                "assignee": assignee,
                "author": author,
                "type": type,
                "priority": priority,
                "label": label,
                "model": model,
                "key": key,
                "clash": clash,
                "text": text,
                "limit": limit,
                "after": after,
            },
        ))

    def read_issue(
        self,
        in_project: str,
        in_id: str,
    ) -> Issue:
        """Read an issue, with its comments, viewpoints and history."""
        return cast("Issue", self.transport.json(
            "GET",
            "/v1/projects/{project}/issues/{id}",
            {"project": in_project, "id": in_id},
        ))

    def change_issue(
        self,
        in_project: str,
        in_id: str,
        *,
        title: str | None = None,
        description: str | None | EllipsisType = ...,
        type: str | None | EllipsisType = ...,
        status: str | None = None,
        priority: str | None | EllipsisType = ...,
        stage: str | None | EllipsisType = ...,
        labels: Sequence[str] | None = None,
        assignee: str | None | EllipsisType = ...,
        due: str | None | EllipsisType = ...,
        elements: Sequence[ElementKey] | None = None,
    ) -> Issue:
        """Change some fields of an issue."""
        return cast("Issue", self.transport.json(
            "PATCH",
            "/v1/projects/{project}/issues/{id}",
            {"project": in_project, "id": in_id},
            body={
                "title": ... if title is None else title,
                "description": description,
                "type": type,
                "status": ... if status is None else status,
                "priority": priority,
                "stage": stage,
                "labels": ... if labels is None else labels,
                "assignee": assignee,
                "due": due,
                "elements": ... if elements is None else elements,
            },
        ))

    def comment(
        self,
        in_project: str,
        in_id: str,
        *,
        id: str | None = None,
        text: str,
        pictures: Sequence[str] | None = None,
        viewpoint: NewIssueViewpoint | None = None,
    ) -> Comment:
        """Comment on an issue."""
        return cast("Comment", self.transport.json(
            "POST",
            "/v1/projects/{project}/issues/{id}/comments",
            {"project": in_project, "id": in_id},
            body={
                "id": ... if id is None else id,
                "text": text,
                "pictures": ... if pictures is None else pictures,
                "viewpoint": ... if viewpoint is None else viewpoint,
            },
        ))
