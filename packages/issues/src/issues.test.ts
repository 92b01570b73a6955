import { expect, test } from "vitest";
import { Issues } from "./issues.ts";

test("a snapshot remembers which issues were deleted, and one from before that still opens", () => {
  const issue = { id: "6f1c2a54-8d0e-4b7a-9c35-0e5a7d1b42f8", number: 7 };
  const issues = new Issues();
  issues.apply({ kind: "issue-raised", issue, topic: { id: issue.id, comments: [], viewpoints: [] } });
  issues.apply({ kind: "issue-deleted", issue });
  const stored = JSON.parse(JSON.stringify(issues.snapshot()));
  const deletedAfter = (state) => {
    const restored = new Issues();
    restored.restore(restored.schema.parse(state));
    return restored.deletedAs(issue.id.toUpperCase());
  };
  expect(deletedAfter(stored)).toBe(7);
  expect(deletedAfter({ ...stored, deleted: undefined })).toBeUndefined();
});
