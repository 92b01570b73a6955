# Written by `npm run reference` from the OpenAPI document. Edit the server, and run that again.
# ruff: noqa: E501, I001, RUF100
# fmt: off
"""The shapes of what the server takes and gives. Each is a plain dict."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict


class MessageText(TypedDict):
    code: str
    parameters: dict[str, Any]


class FindingWaiver(TypedDict):
    reason: str
    user: str
    time: str


class _FindingOptional(TypedDict, total=False):
    text: MessageText
    line: int
    choices: list[str]
    waiver: FindingWaiver


class Finding(_FindingOptional):
    severity: Literal["error", "warning", "note"]
    kind: Literal["syntax", "schema", "rule", "pset", "structure", "ids", "profile"]
    rule: str
    instance: int | None
    globalId: str | None
    message: str


class Reference(TypedDict):
    ref: str


class TypedValue(TypedDict):
    type: str
    value: Value


class NewResource(TypedDict):
    type: str
    attributes: Mapping[str, Value]


Value: TypeAlias = "str | float | bool | None | Sequence[Value] | Reference | TypedValue | NewResource"


class ConflictLost(TypedDict):
    path: list[str | int]
    before: Value
    after: Value


class _ConflictOptional(TypedDict, total=False):
    base: Value
    name: str
    lost: list[ConflictLost]
    owner: Literal["model", "file"]


class Conflict(_ConflictOptional):
    key: str
    globalId: str | None
    type: str
    path: list[str | int]
    theirs: Value
    yours: Value
    user: str
    revision: int
    message: str


class ProblemChoice(TypedDict):
    base: str
    reason: str


class Lock(TypedDict):
    key: str
    globalId: str | None
    type: str
    name: str | None
    holder: str
    since: str
    revision: int
    expires: str | None
    reason: str | None


class ProblemMistake(TypedDict):
    text: str
    start: int
    end: int
    near: list[str]


class ProblemCell(TypedDict):
    cell: str
    key: str | None
    reason: str
    kind: Literal["conflict", "bad-value", "unknown-row", "read-only", "locked", "rule", "forbidden"]


class _ProblemOptional(TypedDict, total=False):
    text: MessageText
    findings: list[Finding]
    conflicts: list[Conflict]
    choices: list[ProblemChoice]
    models: list[str]
    locks: list[Lock]
    mistake: ProblemMistake
    cells: list[ProblemCell]
    line: int
    retryAfter: float


class Problem(_ProblemOptional):
    type: str
    title: str
    status: int
    detail: str
    code: str


Op: TypeAlias = "Mapping[str, Any]"


class Model(TypedDict):
    model: str
    id: str
    project: str | None
    schema: str
    revision: int | None
    archived: bool


class _ModelPageOptional(TypedDict, total=False):
    next: str
    warning: str


class ModelPage(_ModelPageOptional):
    models: list[Model]


class ImportedModelPackageModelOrigin(TypedDict):
    model: str
    revision: int
    hash: str


class _ImportedModelPackageModelOptional(TypedDict, total=False):
    origin: ImportedModelPackageModelOrigin


class ImportedModelPackageModel(_ImportedModelPackageModelOptional):
    model: str
    id: str
    project: str | None
    schema: str
    revision: int | None
    archived: bool
    attachments: int


class ImportedModelPackage(TypedDict):
    header: dict[str, str]
    verified: bool
    models: list[ImportedModelPackageModel]


class _ImportedModelOptional(TypedDict, total=False):
    attachments: list[str]
    encoding: str
    textSample: str
    fileSchema: str
    warnings: list[str]
    findings: list[Finding]
    package: ImportedModelPackage


class ImportedModel(_ImportedModelOptional):
    model: str
    id: str
    project: str | None
    schema: str
    revision: int | None
    archived: bool


class OwnerHistory(TypedDict):
    changeAction: str | None
    state: str | None
    owningUser: str | None
    owningApplication: str | None
    creationDate: str | None
    lastModifyingUser: str | None
    lastModifyingApplication: str | None
    lastModifiedDate: str | None


class _ChangedMembersOptional(TypedDict, total=False):
    via: str


class ChangedMembers(_ChangedMembersOptional):
    path: list[str | int]
    added: list[Value]
    removed: list[Value]


class _ChangedValueOptional(TypedDict, total=False):
    via: str


class ChangedValue(_ChangedValueOptional):
    path: list[str | int]
    before: Value
    after: Value


class _ChangeOptional(TypedDict, total=False):
    formerKey: str


class Change(_ChangeOptional):
    key: str
    globalId: str | None
    type: str
    changeAction: Literal["ADDED", "MODIFIED", "DELETED"]
    ownerHistory: OwnerHistory
    fields: list[ChangedMembers | ChangedValue]


class FindingChangesOmitted(TypedDict):
    added: int
    fixed: int


class _FindingChangesOptional(TypedDict, total=False):
    omitted: FindingChangesOmitted


class FindingChanges(_FindingChangesOptional):
    added: list[Finding]
    fixed: list[Finding]


class PushBase(TypedDict):
    base: str
    reason: str


_IdentityMatchFrom = TypedDict("_IdentityMatchFrom", {"from": "str"})


class _IdentityMatchOptional(_IdentityMatchFrom, total=False):
    doubt: str


class IdentityMatch(_IdentityMatchOptional):
    to: str
    type: str
    name: str | None
    by: Literal["tag", "place", "relation", "reviewer"]


class PushReportAttachment(TypedDict):
    name: str
    action: Literal["added", "replaced"]


class PushReportConvertedUnit(TypedDict):
    kind: str
    file: str
    model: str


class _UnappliedValueOptional(TypedDict, total=False):
    name: str


class UnappliedValue(_UnappliedValueOptional):
    key: str
    type: str
    path: list[str | int]
    file: Value
    model: Value
    cause: Literal["reverted", "other-copy"]
    user: str
    revision: int
    message: str


class _PushReportOptional(TypedDict, total=False):
    conflicts: list[Conflict]
    findings: FindingChanges
    against: PushBase
    refusals: list[Problem]
    branch: str
    settled: list[Conflict]
    matches: list[IdentityMatch]
    attachments: list[PushReportAttachment]
    skippedAttachments: list[str]
    convertedUnits: list[PushReportConvertedUnit]
    unapplied: list[UnappliedValue]
    packageFindings: list[Finding]
    encoding: str
    textSample: str


class PushReport(_PushReportOptional):
    changes: list[Change]


Setting: TypeAlias = "str | float | bool | None | Sequence[Setting] | Mapping[str, Setting]"


class _PushedCommitOptional(TypedDict, total=False):
    omittedChanges: int
    settings: dict[str, Setting]
    acceptedErrors: list[Finding]
    note: dict[str, Setting]
    branch: str
    settled: list[Conflict]
    matches: list[IdentityMatch]
    attachments: list[PushReportAttachment]
    skippedAttachments: list[str]
    convertedUnits: list[PushReportConvertedUnit]
    unapplied: list[UnappliedValue]
    packageFindings: list[Finding]
    encoding: str
    textSample: str


class PushedCommit(_PushedCommitOptional):
    id: str
    revision: int
    user: str
    application: str
    time: str
    message: str
    hash: str
    conflicts: list[Conflict]
    findings: FindingChanges
    changes: list[Change]


class EntityClassification(TypedDict):
    system: str
    code: str
    name: str | None


class EntityPropertySetProperty(TypedDict):
    name: str
    type: str
    valueType: str | None
    value: Value
    ref: str


class EntityPropertySet(TypedDict):
    key: str
    globalId: str | None
    name: str
    type: str
    origin: Literal["occurrence", "type"]
    properties: list[EntityPropertySetProperty]


class Entity(TypedDict):
    key: str
    globalId: str | None
    instance: int
    type: str
    container: str | None
    definedBy: str | None
    material: str | None
    groups: list[str]
    classifications: list[EntityClassification]
    attributes: dict[str, Value]
    properties: dict[str, dict[str, Value]]
    propertySets: list[EntityPropertySet]
    ownerHistory: OwnerHistory | None


class _EntityPageOptional(TypedDict, total=False):
    next: str


class EntityPage(_EntityPageOptional):
    entities: list[Entity]


class _TableTermOptional(TypedDict, total=False):
    unit: str
    options: list[str]


class TableTerm(_TableTermOptional):
    type: Literal["text", "number", "integer", "boolean", "mixed"]
    editable: bool


class _TableRowMarkOptional(TypedDict, total=False):
    column: int


class TableRowMark(_TableRowMarkOptional):
    severity: str
    message: str


class _TableRowOptional(TypedDict, total=False):
    marks: list[TableRowMark]


class TableRow(_TableRowOptional):
    model: str
    key: str
    cells: list[str | float | bool | None]


class TableGroup(TypedDict):
    count: int
    totals: list[float | None]
    values: list[str | float | bool | None]


class TableTotal(TypedDict):
    count: int
    totals: list[float | None]


class _TableOptional(TypedDict, total=False):
    groups: list[TableGroup]
    total: TableTotal
    removed: list[str]
    warnings: list[str]


class Table(_TableOptional):
    revisions: dict[str, int]
    columns: list[str]
    terms: list[TableTerm]
    rows: list[TableRow]


class _CommitOptional(TypedDict, total=False):
    omittedChanges: int
    settings: dict[str, Setting]
    acceptedErrors: list[Finding]
    note: dict[str, Setting]


class Commit(_CommitOptional):
    id: str
    revision: int
    user: str
    application: str
    time: str
    message: str
    hash: str
    conflicts: list[Conflict]
    findings: FindingChanges
    changes: list[Change]


class _CommitPageOptional(TypedDict, total=False):
    next: int
    warning: str


class CommitPage(_CommitPageOptional):
    commits: list[Commit]


class _BranchEndedOptional(TypedDict, total=False):
    revision: int


class BranchEnded(_BranchEndedOptional):
    by: str
    time: str


class _BranchApprovalOptional(TypedDict, total=False):
    comment: str
    organization: str


class BranchApproval(_BranchApprovalOptional):
    decision: Literal["approve", "reject"]
    user: str
    time: str
    revision: int


_BranchFrom = TypedDict("_BranchFrom", {"from": "int"})


class _BranchOptional(_BranchFrom, total=False):
    description: str
    source: str | None
    ended: BranchEnded


class Branch(_BranchOptional):
    id: str
    name: str
    revision: int
    by: str
    created: str
    state: Literal["open", "merged", "closed"]
    approvals: list[BranchApproval]


class BranchList(TypedDict):
    branches: list[Branch]


class Resolution(TypedDict):
    conflict: str
    take: Literal["main", "branch"]


class _LeftOutOptional(TypedDict, total=False):
    path: Sequence[str | int]


class LeftOut(_LeftOutOptional):
    key: str


class ReviewRevisions(TypedDict):
    main: int
    branch: int
    base: int


class ReviewSummary(TypedDict):
    type: str
    storey: str | None
    added: int
    modified: int
    deleted: int


class _ReviewedChangeOptional(TypedDict, total=False):
    formerKey: str
    moved: list[float]
    rotated: float
    geometry: Literal[True]


class ReviewedChange(_ReviewedChangeOptional):
    key: str
    globalId: str | None
    type: str
    name: str | None
    changeAction: Literal["ADDED", "MODIFIED", "DELETED"]
    fields: list[ChangedMembers | ChangedValue]
    summary: list[str]
    storey: str | None


class _BranchConflictOptional(TypedDict, total=False):
    base: Value
    name: str
    lost: list[ConflictLost]
    owner: Literal["model", "file"]
    take: Literal["main", "branch"]


class BranchConflict(_BranchConflictOptional):
    key: str
    globalId: str | None
    type: str
    path: list[str | int]
    theirs: Value
    yours: Value
    user: str
    revision: int
    message: str
    id: str


class _ReviewLeftOutOptional(TypedDict, total=False):
    path: list[str | int]
    because: str


class ReviewLeftOut(_ReviewLeftOutOptional):
    key: str


class LostValue(TypedDict):
    key: str
    type: str
    name: str | None
    path: list[str | int]
    value: Value
    user: str
    revision: int


class ReviewClashesAddedA(TypedDict):
    model: str
    key: str
    type: str
    name: str | None
    storey: str | None


class ReviewClashesAdded(TypedDict):
    id: str
    test: str
    a: ReviewClashesAddedA
    b: ReviewClashesAddedA
    kind: Literal["overlap", "containment", "duplicate", "clearance"]
    depth: float
    point: list[float]


class _ReviewClashesOptional(TypedDict, total=False):
    incomplete: str


class ReviewClashes(_ReviewClashesOptional):
    added: list[ReviewClashesAdded]
    ended: list[ReviewClashesAdded]


class _ReviewOptional(TypedDict, total=False):
    next: str
    clashes: ReviewClashes


class Review(_ReviewOptional):
    branch: Branch
    revisions: ReviewRevisions
    summary: list[ReviewSummary]
    changes: list[ReviewedChange]
    conflicts: list[BranchConflict]
    settled: list[BranchConflict]
    leftOut: list[ReviewLeftOut]
    lost: list[LostValue]
    matches: list[IdentityMatch]
    findings: FindingChanges
    approvals: list[BranchApproval]
    approvalsNeeded: int
    authors: list[str]
    refusals: list[Problem]
    mergeable: bool


class NoChanges(TypedDict):
    changes: list[Any]


class ElementKey(TypedDict):
    model: str
    key: str


class NewIssueFinding(TypedDict):
    model: str
    key: str
    rule: str


class NewIssueChange(TypedDict):
    model: str
    branch: str


class _ViewCameraOptional(TypedDict, total=False):
    aspectRatio: float


class ViewCamera(_ViewCameraOptional):
    kind: Literal["perspective"]
    position: list[float]
    direction: list[float]
    up: list[float]
    fieldOfView: float


class _ViewCamera2Optional(TypedDict, total=False):
    aspectRatio: float


class ViewCamera2(_ViewCamera2Optional):
    kind: Literal["orthogonal"]
    position: list[float]
    direction: list[float]
    up: list[float]
    height: float


class ViewClippingPlane(TypedDict):
    location: list[float]
    direction: list[float]


class ViewSelection(TypedDict, total=False):
    globalId: str
    originatingSystem: str
    authoringToolId: str


class _ViewVisibilityOptional(TypedDict, total=False):
    spaces: bool
    spaceBoundaries: bool
    openings: bool


class ViewVisibility(_ViewVisibilityOptional):
    default: bool
    exceptions: list[ViewSelection]


class ViewColouring(TypedDict):
    colour: str
    components: list[ViewSelection]


class ViewLine(TypedDict):
    start: list[float]
    end: list[float]


class View(TypedDict, total=False):
    camera: ViewCamera | ViewCamera2
    clippingPlanes: list[ViewClippingPlane]
    selection: list[ViewSelection]
    visibility: ViewVisibility
    colouring: list[ViewColouring]
    lines: list[ViewLine]


class NewIssueViewpoint(TypedDict, total=False):
    view: View
    snapshot: str


class _NewIssueOptional(TypedDict, total=False):
    description: str | None
    type: str | None
    status: str
    priority: str | None
    stage: str | None
    labels: Sequence[str]
    assignee: str | None
    due: str | None
    elements: Sequence[ElementKey]
    id: str
    finding: NewIssueFinding
    findings: Sequence[NewIssueFinding]
    clash: str
    clashes: Sequence[str]
    change: NewIssueChange
    viewpoint: NewIssueViewpoint


class NewIssue(_NewIssueOptional):
    title: str


class Stamp(TypedDict):
    user: str
    time: str


class IssueSnapshot(TypedDict):
    hash: str
    type: Literal["png", "jpg"]


class _CommentOptional(TypedDict, total=False):
    modified: Stamp
    viewpoint: str
    importedBy: str


class Comment(_CommentOptional):
    id: str
    text: str
    user: str
    time: str
    mentions: list[str]
    pictures: list[IssueSnapshot]


class _ViewpointOptional(TypedDict, total=False):
    snapshot: IssueSnapshot


class Viewpoint(_ViewpointOptional):
    id: str
    view: View
    revisions: dict[str, int]
    user: str
    time: str


class IssueHistoryCommit(TypedDict):
    model: str
    revision: int


class _IssueHistoryOptional(TypedDict, total=False):
    item: str
    commit: IssueHistoryCommit


class IssueHistory(_IssueHistoryOptional):
    user: str
    time: str
    field: str
    before: Any
    after: Any


class _IssueOptional(TypedDict, total=False):
    change: NewIssueChange
    point: list[float]
    snapshot: IssueSnapshot


class Issue(_IssueOptional):
    id: str
    number: int
    title: str
    description: str | None
    type: str | None
    status: str
    priority: str | None
    stage: str | None
    labels: list[str]
    assignee: str | None
    due: str | None
    elements: list[ElementKey]
    findings: list[NewIssueFinding]
    clashes: list[str]
    created: Stamp
    modified: Stamp
    commentCount: int
    comments: list[Comment]
    viewpoints: list[Viewpoint]
    history: list[IssueHistory]


class _IssueSummaryOptional(TypedDict, total=False):
    change: NewIssueChange
    point: list[float]
    snapshot: IssueSnapshot


class IssueSummary(_IssueSummaryOptional):
    id: str
    number: int
    title: str
    description: str | None
    type: str | None
    status: str
    priority: str | None
    stage: str | None
    labels: list[str]
    assignee: str | None
    due: str | None
    elements: list[ElementKey]
    findings: list[NewIssueFinding]
    clashes: list[str]
    created: Stamp
    modified: Stamp
    commentCount: int


class _IssuePageOptional(TypedDict, total=False):
    next: str


class IssuePage(_IssuePageOptional):
    issues: list[IssueSummary]


class IssueFields(TypedDict, total=False):
    title: str
    description: str | None
    type: str | None
    status: str
    priority: str | None
    stage: str | None
    labels: Sequence[str]
    assignee: str | None
    due: str | None
    elements: Sequence[ElementKey]
