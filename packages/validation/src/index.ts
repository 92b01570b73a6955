export { checkCommit } from "./check-commit.ts";
export { checkFile } from "./check-file.ts";
export { checkModel } from "./check-model.ts";
