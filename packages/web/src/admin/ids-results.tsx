import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { translated } from "../i18n/messages.ts";
import { englishOf } from "../ui/states.tsx";
import { t } from "./texts.ts";

interface IdsResult {
  readonly name: string;
  readonly outcome: "idsWaiting" | "idsAttached" | "idsReplaced" | "idsRefused";
  readonly reason?: string;
}

/** Of the files that were chosen, by the address of their rules. It is kept outside the panel, which a change of tab removes. */
export const idsResults = signal<ReadonlyMap<string, readonly IdsResult[]>>(new Map());

function update(root: string, change: (results: readonly IdsResult[]) => readonly IdsResult[]): void {
  idsResults.value = new Map(idsResults.value).set(root, change(idsResults.value.get(root) ?? []));
}

export function forgetIdsResult(root: string, name: string): void {
  update(root, (results) => results.filter((result) => result.name !== name));
}

/** Lists the files as waiting, and gives the work that sends each of them, whatever becomes of the others. */
export function announceIdsFiles(
  root: string,
  files: readonly File[],
  attached: readonly string[],
  send: (file: File) => Promise<unknown>,
): () => Promise<void> {
  const waiting = files.map(({ name }): IdsResult => ({ name, outcome: "idsWaiting" }));
  update(root, (results) => [...results.filter(({ name }) => !files.some((file) => file.name === name)), ...waiting]);
  return async () => {
    for (const [at, file] of files.entries()) {
      const { name } = file;
      const result = await send(file).then(
        (): IdsResult => ({ name, outcome: attached.includes(name) ? "idsReplaced" : "idsAttached" }),
        (error: unknown): IdsResult => ({ name, outcome: "idsRefused", reason: englishOf(error) }),
      );
      update(root, (results) => results.map((each) => (each === waiting[at] ? result : each)));
    }
  };
}

export function IdsResults({ results }: { results: readonly IdsResult[] }): JSX.Element {
  return (
    <ul class="admin-results" aria-label={t("idsResults")}>
      {results.map(({ name, outcome, reason = "" }) => (
        <li key={name}>
          <div class={reason ? "form-refusal" : "admin-hint"} role={reason ? "alert" : undefined}>
            {t(outcome, { name, reason: translated(reason) })}
          </div>
        </li>
      ))}
    </ul>
  );
}
