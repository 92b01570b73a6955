import type { Grant } from "#protocol";
import type { ControlRecord } from "../catalog/control-record.ts";

/** With `project`, that project's managers read it too. It must hold no secret and no hash of one. */
export interface Words {
  readonly detail: string;
  readonly project?: string;
}

type Wording = { readonly [Kind in ControlRecord["kind"]]?: (record: ControlRecord & { kind: Kind }) => Words };

const quoted = (text: string): string => JSON.stringify(text);

function inWords(grants: readonly Grant[]): string {
  const one = ({ models, where, fields, direct }: Grant): string =>
    [
      fields?.join(", ") ?? "everything",
      where && `of ${where}`,
      models && `in ${models.length} of the models`,
      direct && "without review",
    ]
      .filter(Boolean)
      .join(" ");
  return grants.map(one).join("; ") || "nothing";
}

/** How the audit trail tells each record of the control stream that can be told by itself. */
const WORDING: Wording = {
  "project-created": ({ project: { name } }) => ({
    project: name,
    detail: `Started the records of the project ${quoted(name)}.`,
  }),
  "member-set": ({ project, groups, member: { user, role, organization, write } }) => {
    const firm = organization ? ` of ${organization}` : "";
    const grants = write ? `, to write ${inWords(write)}` : "";
    const source = groups ? `, through the groups ${groups.map(quoted).join(", ")}` : "";
    return { project, detail: `Gave ${user}${firm} the role ${role} in ${quoted(project)}${grants}${source}.` };
  },
  "group-set": ({ project, group: { group, role, organization, write } }) => {
    const firm = organization ? ` of ${organization}` : "";
    const grants = write ? `, to write ${inWords(write)}` : "";
    return {
      project,
      detail: `Gave the group ${quoted(group)}${firm} the role ${role} in ${quoted(project)}${grants}.`,
    };
  },
  "group-removed": ({ project, name }) => ({
    project,
    detail: `Removed the group ${quoted(name)} from ${quoted(project)}.`,
  }),
  "account-created": ({ user, provider }) => ({ detail: `${user} signed in at ${provider} for the first time.` }),
  "password-set": ({ user }) => ({ detail: `Set the password of ${user}.` }),
  "passwords-voided": () => ({ detail: "Voided all passwords and invitations, since records were lost." }),
  "invitation-sent": ({ link: { user, joins } }) => ({
    project: joins?.project,
    detail: joins
      ? `Invited ${user} to ${quoted(joins.project)} as ${joins.member.role}.`
      : `Made a link that resets the password of ${user}.`,
  }),
  "invitation-accepted": ({ user, project }) => ({
    project,
    detail: project ? `${user} accepted the invitation to ${quoted(project)}.` : `${user} used a reset link.`,
  }),
  "invitation-withdrawn": ({ user, project }) => ({
    project,
    detail: `Withdrew the invitation of ${user} to ${quoted(project)}.`,
  }),
  "member-removed": ({ project, user }) => ({ project, detail: `Removed ${user} from ${quoted(project)}.` }),
  "organization-set": ({ project, organization: { name, write } }) => ({
    project,
    detail: `Let the editors of ${name} in ${quoted(project)} write ${inWords(write)}.`,
  }),
  "organization-removed": ({ project, name }) => ({
    project,
    detail: `Removed the grants of ${name} in ${quoted(project)}.`,
  }),
};

export function wordsOf(record: ControlRecord): Words | undefined {
  const word = WORDING[record.kind] as ((record: ControlRecord) => Words) | undefined;
  return word?.(record);
}
