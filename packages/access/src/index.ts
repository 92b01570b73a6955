export { checkGrant, checkPolicy } from "./grant.ts";
export { Rights, type TeamMember } from "./rights.ts";
