import { z } from "zod";
import { finding } from "../editing/commit.ts";
import { entityAtQuery } from "../history/revisions.ts";
import { importQuery, modelSummary, packageOptions } from "../http.ts";

export const projectName = importQuery.shape.project.unwrap();
export const projectExportQuery = entityAtQuery.extend({
  format: z.enum(["package", "glb"]).optional(),
  ...packageOptions,
});

export const packageImportQuery = importQuery.extend({
  prefix: z.string().max(128).optional().describe("Goes before each name, for a package of several models."),
  acceptErrors: z
    .stringbool({ truthy: ["true", "1", ""], falsy: ["false", "0"] })
    .optional()
    .describe("Take a package whose files differ from their checksums."),
});

/** For a package of several models, the first of them. */
export const importedModel = modelSummary.extend({
  attachments: z
    .array(z.string())
    .optional()
    .describe("Of a zip that is no package: the names that its other files got."),
  encoding: z.string().optional().describe("Of a file with raw 8-bit text: what that was read as."),
  textSample: z.string().optional().describe("Some of that text, as it was read."),
  fileSchema: z.string().optional().describe("The file's name for its schema, if it is read as the nearest one."),
  warnings: z.array(z.string()).optional().describe("What the import assumed, attached or did not use, in sentences."),
  findings: z.array(finding).optional().describe("Of a package: where it disagrees with its header or its checksums."),
  package: z
    .object({
      header: z.record(z.string(), z.string()).describe("The fields of the BIMHeader."),
      verified: z.boolean().describe("Every file has a checksum, and agrees with it."),
      models: z.array(
        modelSummary.extend({
          attachments: z.int(),
          origin: z
            .object({ model: z.string(), revision: z.int(), hash: z.string() })
            .optional()
            .describe("The model's id where it was exported, the revision, and that revision's hash."),
        }),
      ),
    })
    .optional(),
});
export type ImportedModel = z.infer<typeof importedModel>;
