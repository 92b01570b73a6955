import { type Signal, signal } from "@preact/signals";
import { SERVER } from "./session.ts";

const KEPT = `ifcsync invitation ${SERVER}`;

function kept(): string | undefined {
  try {
    return sessionStorage.getItem(KEPT) ?? undefined;
  } catch {
    return undefined;
  }
}

/** The secret of the link that this tab was opened with. It outlasts a reload, and the way to a provider and back. */
export const invitationSecret: Signal<string | undefined> = signal(kept());

export function holdInvitation(secret: string | undefined): void {
  invitationSecret.value = secret;
  try {
    if (secret === undefined) sessionStorage.removeItem(KEPT);
    else sessionStorage.setItem(KEPT, secret);
  } catch {
    // A browser that blocks storage holds it until the page is left.
  }
}

export const secretIn = (address: string): string | undefined => /#invitation=([\w-]+)/.exec(address)?.[1];
