import type { Evidence } from "../evidence.ts";
import { controlRecords } from "./stored.ts";

/** What one user wants to write. Only `walls` asks for review. */
interface Write {
  readonly user: string;
  readonly model: string;
  readonly field: string;
  readonly isReviewed?: boolean;
}

/**
 * The project's rights after each change in the control stream. A state may count from the moment when its record was
 * made until the next change was acknowledged.
 */
function statesOf(evidence: Evidence) {
  const records = controlRecords(evidence);
  const names = new Map(
    records.flatMap(({ kind, model }) => (kind === "model-created" ? [[model.id, model.name]] : [])),
  );
  const states = [{ from: 0, until: Infinity, members: {}, firms: {}, names }];
  for (const { kind, time, member, organization, user } of records) {
    if (!/^(member|organization)-/.test(kind)) continue;
    const [last, from] = [states.at(-1), Date.parse(time)];
    last.until = evidence.ledger.rights.find(({ answered }) => answered >= from)?.answered ?? from;
    const members = organization ? last.members : { ...last.members, [member?.user ?? user]: member };
    const firms = organization ? { ...last.firms, [organization.name]: organization.write } : last.firms;
    states.push({ from, until: Infinity, members, firms, names });
  }
  return states;
}

/** The manual's rules for the grants that the week uses, written without the product's code. */
function allows({ members, firms, names }: ReturnType<typeof statesOf>[number], write: Write): boolean {
  const member = members[write.user];
  if (member?.role !== "editor") return false;
  return [...(member.write ?? []), ...(firms[member.organization] ?? [])].some(
    ({ models, fields, direct }) =>
      models.some((id) => names.get(id) === write.model) &&
      (direct || write.model !== "walls" || write.isReviewed) &&
      (!fields ||
        fields.some((field) => (field[0] === "*" ? write.field.endsWith(field.slice(1)) : field === write.field))),
  );
}

/** The fields of elements that a commit changed. Adding or deleting one needs a grant without fields. */
const fieldsOf = ({ changes }): string[] =>
  changes
    .filter(({ type }) => type === "IfcWall" || type === "IfcDuctSegment")
    .flatMap(({ changeAction, fields }) =>
      changeAction === "MODIFIED" ? fields.map(({ path }) => path.join(".")) : ["all"],
    );

/** Nobody did what they may not, and nobody was refused what they may. */
export function* rights(evidence: Evidence) {
  const { ledger, commits, branches, activity } = evidence;
  const states = statesOf(evidence);
  const verdicts = (write: Write, start: number, end: number) =>
    states.filter(({ from, until }) => from <= end && until >= start).map((state) => allows(state, write));

  for (const [model, log] of Object.entries(commits)) {
    for (const commit of log.filter(({ user }) => user !== log[0].user)) {
      const { user, revision, message, note } = commit;
      const time = Date.parse(commit.time);
      const sent = ledger.edits.find(({ mark }) => mark === message)?.sent ?? time;
      const branch = branches.find(({ id }) => id === note?.merge?.id);
      const isReviewed = branch?.approvals.some(
        (approval) =>
          approval.decision === "approve" &&
          approval.revision === note.merge.revision &&
          approval.time <= commit.time &&
          approval.user !== branch.by &&
          states.at(-1).members[approval.user]?.role === "editor",
      );
      const fields = fieldsOf(commit);
      for (const field of fields.length > 0 ? fields : ["all"]) {
        if (verdicts({ user, model, field, isReviewed }, sent, time).includes(true)) continue;
        yield `${user} wrote ${field} in revision ${revision} of ${model} without the right`;
      }
    }
  }
  for (const edit of ledger.edits) {
    const isCutOff = edit.refusal === "unavailable" && edit.repeated;
    const isExcused = !edit.refusal || edit.refusal === "conflict" || isCutOff;
    if (isExcused || verdicts(edit, edit.sent, edit.answered).includes(false)) continue;
    yield `${edit.user} was refused ${edit.field} of ${edit.model} as ${edit.refusal} in ${edit.mark}, with the right`;
  }
  for (const { user, act, status } of ledger.trespasses) {
    // Any other refusal would not show that the rights were asked. Nobody is told of what is hidden from
    // them: the project from a removed member, and a model from the client until a milestone publishes it.
    const mayBeHidden = user === "fitter" || (user === "client" && act.includes("/models/"));
    const isRefused = status === 403 || (status === 404 && mayBeHidden);
    if (!isRefused) yield `${user} was ${status < 400 ? "allowed" : `answered ${status} to`} ${act}`;
  }
  for (const { kind, user } of activity) {
    const isManagers = /^(member\.|organization\.|milestone\.created)/.test(kind);
    if (isManagers && user !== "manager" && user !== commits.walls[0].user) yield `${user} did ${kind}`;
  }
}
