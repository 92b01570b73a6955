import type { Invitation, InvitationRequest, NewLink } from "#protocol";
import type { Http } from "../connection/http.ts";
import { segment } from "../models/revisions.ts";

export interface Invitations {
  /** Makes a link that works once, for you to send. */
  invite(invitation: InvitationRequest): Promise<NewLink>;
  /** Those that can still be accepted. */
  invitations(): Promise<Invitation[]>;
  withdrawInvitation(id: string): Promise<void>;
}

export function invitationsOf(http: Http): Invitations {
  return {
    invite: (json) => http.json("POST", "/invitations", { json }),
    invitations: async () => (await http.json<{ invitations: Invitation[] }>("GET", "/invitations")).invitations,
    withdrawInvitation: async (id) => http.json("DELETE", `/invitations/${segment(id)}`),
  };
}
