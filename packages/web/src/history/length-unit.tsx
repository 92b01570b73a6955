import { type ComponentChildren, type Context, createContext, type JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { LogContext } from "#protocol";
import { api, modelPath } from "../app/api.ts";

/** The size of the length unit in the changes that are shown below it. Without it, lengths stay in the model's unit. */
export const MetresPerUnit: Context<number | undefined> = createContext<number | undefined>(undefined);

/** For changes of the newest revision. */
export function PresentLengthUnit({ model, children }: { model: string; children: ComponentChildren }): JSX.Element {
  const [metres, setMetres] = useState<number>();
  useEffect(() => {
    api<LogContext>("GET", `${modelPath(model)}/log-context`).then(
      ({ lengthUnits }) => setMetres(lengthUnits.at(-1)?.metres ?? undefined),
      () => setMetres(undefined),
    );
  }, [model]);
  return <MetresPerUnit.Provider value={metres}>{children}</MetresPerUnit.Provider>;
}
