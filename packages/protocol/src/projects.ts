import { z } from "zod";

export const projectSummary = z
  .object({ project: z.string(), models: z.array(z.string()).describe("Archived ones too.") })
  .meta({ id: "Project" });
export type ProjectSummary = z.infer<typeof projectSummary>;

export const projectList = z.object({ projects: z.array(projectSummary), next: z.string().optional() });
