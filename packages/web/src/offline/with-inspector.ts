import type { Client, EditError } from "#client";
import { fieldOf, refusalsOf } from "../inspector/refusals.ts";
import type { Outbox } from "./outbox.ts";

/** A refusal may show both at its field and in the outbox. Settling it in one place settles it in the other. */
export function settleTogether(client: Client, outbox: Outbox): () => void {
  const refusals = refusalsOf(client);
  let atFields: ReadonlyMap<string, EditError> = new Map();
  let returned = outbox.returned.peek();
  const stops = [
    refusals.byField.subscribe((now) => {
      const settled = [...atFields].filter(([field]) => !now.has(field));
      atFields = now;
      for (const [, error] of settled) outbox.settle(error.edit.id);
    }),
    outbox.returned.subscribe((now) => {
      const settled = returned.filter((edit) => !now.includes(edit));
      returned = now;
      for (const { kept } of settled) {
        const field = fieldOf(kept.edit.ops);
        if (atFields.get(field)?.edit.id === kept.edit.id) refusals.dismiss(field);
      }
    }),
  ];
  return () => {
    for (const stop of stops) stop();
  };
}
