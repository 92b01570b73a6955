import { say as sayTitle } from "#messages/titles";
import type { Author } from "#model";
import { shorten, type WaiverList, type WaiverRequest, type WithdrawalQuery } from "#protocol";
import { addWaivers, draftWaivers, removeWaivers, waiversOf } from "#validation";
import { stateOf, type Target } from "./target.ts";

const QUOTED = 200;

export async function waivers({ model }: Target, at?: string): Promise<WaiverList> {
  const state = await stateOf(model, at);
  return { revision: state.revision, waivers: waiversOf(state) };
}

/** Waiving is a commit, so it is on the model's chain, and a past revision has the waivers of its time. */
export async function waive({ host, model }: Target, request: WaiverRequest, author: Author): Promise<WaiverList> {
  const findings = await model.findings();
  const stamp = { user: author.user, time: host.environment.clock().toISOString() };
  const added = draftWaivers(model.state, findings, request, stamp);
  const subject = added.length === 1 ? added[0].entity : sayTitle("entities", { n: added.length });
  const message = sayTitle("waive", {
    rule: shorten(request.rule, QUOTED),
    Subject: subject,
    reason: shorten(request.reason, QUOTED),
  });
  const { commit } = await model.changeSettings({ message, settings: (state) => addWaivers(state, added) }, author);
  return { revision: commit.revision, waivers: added };
}

export async function withdrawWaivers({ model }: Target, query: WithdrawalQuery, author: Author): Promise<void> {
  const rule = shorten(query.rule, QUOTED);
  const message = query.entity
    ? sayTitle("withdrawWaiver", { rule, entity: query.entity })
    : sayTitle("withdrawWaivers", { rule });
  await model.changeSettings({ message, settings: (state) => removeWaivers(state, query) }, author);
}
