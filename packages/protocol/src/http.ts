import { z } from "zod";

export const role = z.enum(["viewer", "editor", "admin"]);
export type Role = z.infer<typeof role>;
