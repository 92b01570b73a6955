import type { Author } from "#model";
import * as closing from "../branches/close.ts";
import type { Target } from "./target.ts";

export function closeBranch({ host, model }: Target, branchId: string, author: Author): Promise<void> {
  return closing.closeBranchInTurn(host, model, branchId, author);
}
