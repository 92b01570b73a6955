import { say } from "#messages/activity";
import { CLASHES_PER_EVENT, type ClashSummary } from "#protocol";
import type { ClashAct, StoredClash } from "../projects/clash-record.ts";
import type { Told } from "./telling.ts";

/** One commit may both cause clashes and end others. */
export function tellClashAct(act: ClashAct): Told[] {
  if (act.kind === "clash-test-set" || act.kind === "clash-test-removed") {
    const [kind, verb] =
      act.kind === "clash-test-set"
        ? (["clash-test.set", "Set"] as const)
        : (["clash-test.removed", "Removed"] as const);
    return [{ kind, name: act.name, detail: say("clashTest", { verb, name: JSON.stringify(act.name) }) }];
  }
  const { test: name, modelNames } = act;
  const named = ({ a, b, ...rest }: StoredClash): ClashSummary => ({
    ...rest,
    a: { ...a, model: modelNames[a.model] },
    b: { ...b, model: modelNames[b.model] },
  });
  const tell = (what: "found" | "ended" | "reopened" | "accepted", clashes: readonly StoredClash[]): Told => ({
    kind: `clash.${what}`,
    name,
    detail: say("clashes", { name: JSON.stringify(name), act: what, n: clashes.length }),
    count: clashes.length,
    clashes: clashes.slice(0, CLASHES_PER_EVENT).map(named),
  });
  if (act.kind === "clash-accepted") return [{ ...tell("accepted", [act.clash]), message: act.reason }];
  if (act.kind === "clash-reopened") return [tell("reopened", [act.clash])];
  const { user, model, revision } = act.cause;
  return (["ended", "reopened", "found"] as const)
    .filter((what) => act[what].length > 0)
    .map((what) => ({ ...tell(what, act[what]), user, model: model && modelNames[model], revision }));
}
