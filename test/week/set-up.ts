import { branchStepType, projectEventType } from "#protocol";
import { DUCTS_AND_WALLS } from "../support/sites/clash-site.ts";
import type { Ledger } from "./ledger.ts";
import type { Member } from "./member.ts";
import { COLUMNS, ductsFile, FIRMS, MEMBERSHIPS, PROJECT, RATINGS_IDS, type User, wallsFile } from "./site.ts";

export type Team = Record<User, Member>;

/** Sets a member or a firm, or with null removes one. */
export async function setRights(by: Member, ledger: Ledger, name: string, value: object | null): Promise<void> {
  const path = `${PROJECT}/${name in FIRMS ? "organizations" : "members"}/${name}`;
  await (value ? by.must("PUT", path, value) : by.must("DELETE", path, undefined, "not-found"));
  ledger.rights.push({ name, value, answered: Date.now() });
}

/** Makes the project, and resolves with each member's token and the webhook's secret. */
export async function setUp(admin: Member, ledger: Ledger, webhookUrl: string) {
  await admin.must("PUT", "/v1/models/walls?project=site&source=cad", wallsFile(0), "exists");
  await admin.must("PUT", "/v1/models/ducts?project=site", ductsFile(), "exists");
  const events = ["model.imported", "commit", "findings.added", "findings.fixed"];
  const filter = { events: [...events, ...projectEventType.options, ...branchStepType.options] };
  const { secret } = (await admin.must("POST", `${PROJECT}/webhooks`, { url: webhookUrl, after: 0, filter })).body;
  for (const [name, [write]] of Object.entries(FIRMS)) await setRights(admin, ledger, name, { write });
  const tokens: Record<string, string> = {};
  for (const [user, [membership]] of Object.entries(MEMBERSHIPS)) {
    await setRights(admin, ledger, user, membership);
    tokens[user] = (await admin.must("POST", "/v1/tokens", { user, role: "member" })).body.token;
  }
  await admin.must("PUT", "/v1/models/walls/rules/ids/ratings.ids?level=warn", RATINGS_IDS);
  await admin.must("PUT", "/v1/models/walls/policy", { approvals: 1 });
  await admin.must("PUT", `${PROJECT}/schedules/all`, { where: "IfcElement", columns: COLUMNS, sort: ["x", "y"] });
  await admin.must("PUT", `${PROJECT}/clash-tests/ducts`, DUCTS_AND_WALLS);
  return { tokens, secret };
}
