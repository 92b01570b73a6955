import { UserLock } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useRef } from "preact/hooks";
import { type FieldPattern, parseFieldPattern } from "#protocol";
import type { FieldName, Rights } from "../../workspace/rights.ts";
import { listOf, t, whyReadOnly } from "../../workspace/rights-texts.ts";
import { useWorkspace } from "../../workspace/workspace.ts";
import { LockedContext, useLocked } from "./locked.ts";

export interface FieldRight {
  readonly canEdit: boolean;
  /** Why a member cannot, and who can. */
  readonly why?: string;
}

export const ownField = (name: string): FieldPattern => ({ kind: "own", name });

/** Gives a function that tells whether the user may change a field in all these entities. */
export function useFieldRights(keys: readonly string[]): (field: FieldName) => FieldRight {
  const { canEdit, rights } = useWorkspace();
  return (field) => {
    const why = whyReadOnly(rights, keys, field);
    return { canEdit: canEdit && why === undefined, why };
  };
}

/** Whether each of the entities has some property, or some system's code, that the user may write. */
export function mayWriteSome(rights: Rights, keys: readonly string[], kind: "property" | "classification"): boolean {
  return rights
    .writables(keys)
    .every((write) =>
      typeof write === "string"
        ? write === "all"
        : write.some((text) => text.trim() === "*" || parseFieldPattern(text)?.kind === kind),
    );
}

/** A form for those who may use it. If the right goes while it holds typed text, it stays, read-only. */
export function FormIf({ allowed, children }: { allowed: boolean; children: ComponentChildren }): JSX.Element | null {
  const holder = useRef<HTMLDivElement>(null);
  const locked = useLocked();
  const fields = holder.current?.querySelectorAll<HTMLInputElement>(":is([type=text], textarea):not([data-saved])");
  if (!allowed && ![...(fields ?? [])].some(({ value }) => value !== "")) return null;
  return (
    <div ref={holder}>
      <LockedContext.Provider value={locked || !allowed}>{children}</LockedContext.Provider>
    </div>
  );
}

/** What a member may change of the selection, and who may change the rest. */
export function RightsNote({ keys }: { keys: readonly string[] }): JSX.Element | null {
  const { rights } = useWorkspace();
  if (!rights.isLimited) return null;
  const writables = rights.writables(keys);
  if (writables.every((write) => write === "all")) return null;
  const [write] = writables;
  const whole = rights.writers(keys);
  const partly = keys.length === 1 ? (rights.of(keys[0])?.others ?? []) : [];
  const parts = partly.flatMap(({ user, write }) => (Array.isArray(write) ? `${user} (${listOf(write)})` : []));
  let own = t(keys.length > 1 ? "noneOf" : "nothing");
  if (Array.isArray(write) && write.length > 0) own = t("only", { fields: listOf(write) });
  if (writables.length > 1) own = t("someOnly");
  const sentences = [
    own,
    whole.length > 0 && t("whoMayAll", { users: listOf(whole) }),
    parts.length > 0 && t("whoMayPart", { users: listOf(parts) }),
  ];
  return (
    <p class="inspector-rights" role="note">
      <UserLock size={13} aria-hidden />
      {rights.isRemoved ? t("removed") : sentences.filter(Boolean).join(" ")}
    </p>
  );
}
