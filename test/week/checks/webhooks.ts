import { createHmac } from "node:crypto";
import type { Evidence } from "../evidence.ts";

/** Every event reached the other system, signed, and each model's commits in order. */
export function* webhooks({ deliveries, secret, commits, activity }: Evidence) {
  const key = Buffer.from(secret.replace("whsec_", ""), "base64");
  const bodies = new Map<string, string>();
  for (const { headers, body } of deliveries) {
    const id = headers["webhook-id"];
    // By hand, since the libraries refuse a delivery that is five minutes old.
    const signature = createHmac("sha256", key)
      .update(`${id}.${headers["webhook-timestamp"]}.${body}`)
      .digest("base64");
    if (headers["webhook-signature"] !== `v1,${signature}`) yield `${id} has a wrong signature`;
    if (bodies.has(id) && bodies.get(id) !== body) yield `${id} came as ${bodies.get(id)} and as ${body}`;
    bodies.set(id, body);
  }
  const events = [...bodies.values()].map((body) => JSON.parse(body));

  for (const [model, log] of Object.entries(commits)) {
    const revisionsOf = (...types: string[]) =>
      events
        .filter(({ type, data }) => types.includes(type) && data.model === model)
        .map(({ data }) => `${data.revision} ${data.hash}`);
    const expected: [string[], typeof log][] = [
      [["model.imported", "commit"], log],
      [["findings.added"], log.slice(1).filter(({ findings }) => findings.added.length > 0)],
      [["findings.fixed"], log.slice(1).filter(({ findings }) => findings.fixed.length > 0)],
    ];
    for (const [types, due] of expected) {
      const came = revisionsOf(...types);
      if (`${came}` === `${due.map(({ revision, hash }) => `${revision} ${hash}`)}`) continue;
      yield `${types.at(-1)} of ${model} came for [${came.map((each) => Number.parseInt(each, 10))}] instead of [${due.map(({ revision }) => revision)}]`;
    }
  }
  for (const { id, kind, detail } of activity.filter(({ kind }) => kind !== "commit")) {
    const count = events.filter(({ type, data }) => type === kind && data.id === id).length;
    if (count !== 1) yield `${kind} ${id} (${detail}) came under ${count} ids`;
  }
}
