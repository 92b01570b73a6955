import { TieFollower } from "#store";
import { fullBcf, PNG, TOPIC, zipped } from "../../support/models/bcf-files.ts";
import { A } from "../../support/models/small-model.ts";
import { QUAY, type Site } from "./site.ts";

const ISSUES = `${QUAY}/issues`;

/** Issues from a clash, an element and a BCF file, with a discussion. Resolves with the id of the clash's. */
export async function addIssues(site: Site, clash: string, manager: string): Promise<string> {
  const call = (method: string, path: string, body?: unknown) => site.call(method, path, body, manager);
  const settings = await call("GET", `${QUAY}/issue-settings`);
  await call("PUT", `${QUAY}/issue-settings`, { ...settings, labels: ["Fire"] });
  await call("POST", `${ISSUES}/bcf`, zipped(fullBcf("3.0", A)));

  const picture = PNG.toString("base64");
  const viewpoint = { view: { selection: [{ globalId: A }] }, snapshot: picture };
  const unwanted = await call("POST", ISSUES, { title: "Twice", elements: [{ model: "annex", key: A }], viewpoint });
  await call("DELETE", `${ISSUES}/${unwanted.id}`);

  const { id } = await call("POST", ISSUES, { title: "风管穿墙", clashes: [clash] });
  const issue = `${ISSUES}/${id}`;
  await call("PATCH", issue, { assignee: "fire-engineer", labels: ["Fire"], due: "2030-01-31" });
  const comment = await call("POST", `${issue}/comments`, { text: "Look", pictures: [picture], viewpoint });
  await call("PATCH", `${issue}/comments/${comment.id}`, { text: "@fire-engineer, please look" });
  for (const [part, body] of Object.entries({ comments: { text: "Never mind" }, viewpoints: viewpoint })) {
    const added = await call("POST", `${issue}/${part}`, body);
    await call("DELETE", `${issue}/${part}/${added.id}`);
  }

  // The server does this only every few minutes.
  const follower = new TieFollower(site.server.store, "quay");
  await follower.catchUp(new Set());
  await follower.saveProgress();

  site.read(QUAY, "issues", "issue-settings");
  site.read(ISSUES, id, TOPIC, `${id}/pictures/${comment.pictures[0].hash}`);
  return id;
}
