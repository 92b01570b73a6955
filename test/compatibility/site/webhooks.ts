import { setTimeout } from "node:timers/promises";
import { HOUSE, QUAY, type Site } from "./site.ts";

/** One on the house, and one that a manager made on the project and gave a new secret. */
export async function addWebhooks({ call }: Site, url: string, manager: string) {
  const webhook = await call("POST", `${HOUSE}/webhooks`, { url, filter: { types: ["IfcWall"] }, after: 1 });
  const filter = { events: ["commit", "branch.merged", "milestone.created"] };
  const { id } = await call("POST", `${QUAY}/webhooks`, { url, filter }, manager);
  const projectWebhook = await call("POST", `${QUAY}/webhooks/${id}/rotate`, {}, manager);
  await call("POST", `${QUAY}/webhooks/${id}/test`, { waitSeconds: 30 }, manager);
  const former = await call("POST", "/v1/webhooks", { url });
  await call("DELETE", `/v1/webhooks/${former.id}`);
  return { webhook, projectWebhook };
}

/** So that whoever opens the fixture sends nothing to a port that is no longer the receiver's. */
export async function pauseWebhooks({ call }: Site, { webhook, projectWebhook }, heard: string[]) {
  const [ofHouse, ofProject] = [`${HOUSE}/webhooks/${webhook.id}`, `${QUAY}/webhooks/${projectWebhook.id}`];
  const { revision } = await call("GET", HOUSE);
  const { models } = await call("GET", "/v1/models?project=quay");
  async function isDelivered() {
    const { revisions } = await call("GET", ofProject);
    return (
      (await call("GET", ofHouse)).delivered === revision &&
      models.every(({ model, revision }) => revisions[model] === revision) &&
      heard.includes("branch.merged") &&
      heard.filter((type) => type === "milestone.created").length === 2
    );
  }
  for (let tries = 0; !(await isDelivered()); tries++) {
    if (tries === 600) throw new Error(`The webhooks have not caught up. They sent: ${heard}`);
    await setTimeout(50);
  }
  for (const path of [ofHouse, ofProject]) await call("PATCH", path, { paused: true });
}
