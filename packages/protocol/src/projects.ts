import { z } from "zod";
import { memberRole } from "./members.ts";

export const projectSummary = z
  .object({
    project: z.string(),
    models: z.array(z.string()).describe("Archived ones too."),
    role: memberRole.describe("Yours. An admin of the server is a manager of every project."),
  })
  .meta({ id: "Project" });
export type ProjectSummary = z.infer<typeof projectSummary>;

export const projectList = z.object({ projects: z.array(projectSummary), next: z.string().optional() });
