import { z } from "zod";
import { branchStepEvent, projectEvent, publicEvent } from "#protocol";

// As input, objects stay open, so that a consumer's copy of the schema still holds when a field is added.
const schema = z.toJSONSchema(publicEvent, { io: "input" });
const { $schema: _dialect, ...ofProject } = z.toJSONSchema(projectEvent, { io: "input" });
const { $schema: _same, ...ofBranch } = z.toJSONSchema(branchStepEvent, { io: "input" });
console.log(
  JSON.stringify(
    { ...schema, $defs: { ...schema.$defs, ProjectEvent: ofProject, BranchStepEvent: ofBranch } },
    null,
    2,
  ),
);
