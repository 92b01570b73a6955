import { z } from "zod";
import { entityAtQuery } from "../history/revisions.ts";
import { modelName } from "../http.ts";
import { tableDefinition, tableFormat } from "./tables.ts";

export const MAX_SCHEDULES = 1000;

export const scheduleName = modelName;

export const scheduleRequest = tableDefinition.extend({
  models: z.array(modelName).min(1).max(1000).optional().describe("By default all that the project has at the time."),
});
export type ScheduleRequest = z.infer<typeof scheduleRequest>;

export const schedule = z
  .object({
    name: z.string(),
    ...tableDefinition.shape,
    models: z.array(z.string()).optional().describe("Without those that have left the project."),
    by: z.string().describe("Who saved it last."),
    time: z.string(),
  })
  .meta({ id: "Schedule" });
export type Schedule = z.infer<typeof schedule>;

export const scheduleList = z.object({ schedules: z.array(schedule) });

export const scheduleTableQuery = entityAtQuery.extend({ format: tableFormat.optional() });
