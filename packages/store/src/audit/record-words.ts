import { say } from "#messages/activity";
import type { Grant } from "#protocol";
import type { ControlRecord } from "../catalog/control-record.ts";

/** With `project`, that project's managers read it too. It must hold no secret and no hash of one. */
export interface Words {
  readonly detail: string;
  readonly project?: string;
}

type Wording = { readonly [Kind in ControlRecord["kind"]]?: (record: ControlRecord & { kind: Kind }) => Words };

const quoted = (text: string): string => JSON.stringify(text);
/** For a message that has the quotes itself, so that the name cannot be taken to run on into what follows. */
const inQuotes = (text: string): string => quoted(text).slice(1, -1);

function inWords(grants: readonly Grant[]): string {
  const one = ({ models, where, fields, direct }: Grant): string => {
    const Fields = fields?.join(", ") ?? say("everything");
    const chosen = where ? say("grantWhere", { Fields, where }) : Fields;
    const placed = models ? say("grantModels", { Grant: chosen, n: models.length }) : chosen;
    return direct ? say("grantDirect", { Grant: placed }) : placed;
  };
  return grants.map(one).join("; ") || say("nothing");
}

/** How the audit trail tells each record of the control stream that can be told by itself. */
const WORDING: Wording = {
  "project-created": ({ project: { name } }) => ({
    project: name,
    detail: say("startedProject", { name: quoted(name) }),
  }),
  "member-set": ({ project, groups, member: { user, role, organization, write } }) => {
    const firm = organization ? say("ofFirm", { organization }) : "";
    const grants = write ? say("toWrite", { Grants: inWords(write) }) : "";
    const source = groups ? say("throughGroups", { groups: groups.map(quoted).join(", ") }) : "";
    return {
      project,
      detail: say("gaveRole", { user, Firm: firm, role, project: inQuotes(project), Grants: grants, Source: source }),
    };
  },
  "group-set": ({ project, group: { group, role, organization, write } }) => {
    const firm = organization ? say("ofFirm", { organization }) : "";
    const grants = write ? say("toWrite", { Grants: inWords(write) }) : "";
    return {
      project,
      detail: say("gaveGroupRole", {
        group: quoted(group),
        Firm: firm,
        role,
        project: inQuotes(project),
        Grants: grants,
      }),
    };
  },
  "group-removed": ({ project, name }) => ({
    project,
    detail: say("removedGroup", { name: quoted(name), project: quoted(project) }),
  }),
  "account-created": ({ user, provider }) => ({ detail: say("firstSignIn", { user, provider }) }),
  "password-set": ({ user }) => ({ detail: say("setPassword", { user }) }),
  "passwords-voided": () => ({ detail: say("voidedPasswords") }),
  "invitation-sent": ({ link: { user, joins } }) => ({
    project: joins?.project,
    detail: joins
      ? say("invited", { user, project: quoted(joins.project), role: joins.member.role })
      : say("madeResetLink", { user }),
  }),
  "invitation-accepted": ({ user, project }) => ({
    project,
    detail: project ? say("acceptedInvitation", { user, project: quoted(project) }) : say("usedResetLink", { user }),
  }),
  "invitation-withdrawn": ({ user, project }) => ({
    project,
    detail: say("withdrewInvitation", { user, project: quoted(project) }),
  }),
  "member-removed": ({ project, user }) => ({
    project,
    detail: say("removedMember", { user, project: quoted(project) }),
  }),
  "organization-set": ({ project, organization: { name, write } }) => ({
    project,
    detail: say("grantedFirm", { name, project: quoted(project), Grants: inWords(write) }),
  }),
  "organization-removed": ({ project, name }) => ({
    project,
    detail: say("removedGrants", { name, project: quoted(project) }),
  }),
};

export function wordsOf(record: ControlRecord): Words | undefined {
  const word = WORDING[record.kind] as ((record: ControlRecord) => Words) | undefined;
  return word?.(record);
}
