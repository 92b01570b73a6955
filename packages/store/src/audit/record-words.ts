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
  const one = ({ models, where, fields }: Grant): string =>
    [fields?.join(", ") ?? "everything", where && `of ${where}`, models && `in ${models.length} of the models`]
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
  "member-set": ({ project, member: { user, role, organization, write } }) => {
    const firm = organization ? ` of ${organization}` : "";
    const grants = write ? `, to write ${inWords(write)}` : "";
    return { project, detail: `Gave ${user}${firm} the role ${role} in ${quoted(project)}${grants}.` };
  },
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
