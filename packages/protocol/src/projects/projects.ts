import { z } from "zod";
import { memberRole } from "./members.ts";

/** The project that a server without models starts with. */
export const EXAMPLE_PROJECT = "example";

export const projectSummary = z
  .object({
    project: z.string(),
    models: z.array(z.string()).describe("Archived ones too."),
    role: memberRole.describe("Yours. An admin of the server is a manager of every project."),
  })
  .meta({ id: "Project" });
export type ProjectSummary = z.infer<typeof projectSummary>;

export const projectList = z.object({ projects: z.array(projectSummary), next: z.string().optional() });

export const projectPositionQuery = z.strictObject({
  after: z.coerce.number().int().nonnegative().optional().describe("Answer once the position is not this one."),
  waitSeconds: z.coerce.number().min(0).max(60).optional().describe("Answer after this long in any case. Default: 25."),
});

export const projectPosition = z.object({ position: z.int().describe("It changes with every record.") });
export type ProjectPosition = z.infer<typeof projectPosition>;
