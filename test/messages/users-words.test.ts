import { expect, test } from "vitest";
import { translate, translateAnswer, translateDifference, translateTitle } from "#messages";

test.each([
  "Attach beam to column",
  "Attach bracket",
  "Name revision 3 of the doors properly",
  "Remove the name plate",
  "Merge the branch pipes into one riser",
  "Untie the duct from the beam",
  "Set the rule of thumb to 200 mm",
  "Revert revision 3 because the client said so",
  "Revert typing in the lobby",
  "For the project: new doors",
  "Withdraw the waiver of liability for the east wing",
  "Attach the IDS file that's in the {new} folder",
  "Saved some work",
  "12 entities",
  "undo",
])("a user's title stays, though it starts as one of ours: %s", (title) => {
  expect(translateTitle(title, "zh")).toBe(title);
});

test.each([
  ["Undo", "撤销"],
  ["Attach fire stops.pdf", "添加附件 fire stops.pdf"],
  ["Attach 3 files", "添加 3 个附件"],
  ["Saved Bob's {new} wing.ifc", "保存了 Bob's {new} wing.ifc"],
  ['Merge the branch "doors and windows"', '合并分支 "doors and windows"'],
  ['Name revision 3 "Undo"', '将版本 3 命名为 "Undo"'],
  ["Revert revision 12", "回退版本 12"],
  ["Set the rule IFC105 to off", "将规则 IFC105 设为关闭"],
  [
    "Waive IFC105 for 2 entities: Revert revision 2, it's {agreed}",
    "对 2 个实体 豁免 IFC105：Revert revision 2, it's {agreed}",
  ],
  ["Waive hand over.ids/doors for #12: agreed", "对 #12 豁免 hand over.ids/doors：agreed"],
  ["For the project: Set the IDS file a b.ids, to warn.", "项目统一设置：设置了 IDS 文件 a b.ids，级别为警告。"],
])("our title is translated around users' words: %s", (title, chinese) => {
  expect(translateTitle(title, "zh")).toBe(chinese);
});

test.each([
  ["added", "新增"],
  ['Safety.Fire and smoke set to "a, and b"', 'Safety.Fire and smoke 设为 "a, and b"'],
  ["Custom.geometry changed set to 1", "Custom.geometry changed 设为 1"],
  ["Sizes.Distance from the edge changed from 1 to 2", "Sizes.Distance from the edge 从 1 改为 2"],
  [
    'Name changed from "a to b" to "it\'s {c} changed from a to b"',
    'Name 从 "a to b" 改为 "it\'s {c} changed from a to b"',
  ],
  ['groups gained "Found and lost items" and lost "type"', '所属组 增加了 "Found and lost items"，去掉了 "type"'],
  ["moved by 0.6 m (0.6, 0, 0)", "移动了 0.6 m（0.6, 0, 0）"],
])("a difference keeps users' names and values: %s", (line, chinese) => {
  expect(translateDifference(line, "zh")).toBe(chinese);
});

test.each(["a, ", "A. ", "x\n"])("a list of thousands of %j is left as it is", (item) => {
  const text = item.repeat(3000);
  for (const how of [translate, translateTitle, translateDifference]) expect(how(text, "zh")).toBe(text);
});

test.each([1, 2, 10])("a finding keeps an IDS file's instructions of %i paragraphs", (n) => {
  const advice = `${"Check the door, which is not in the model: it's {n}, or the request is malformed. ".repeat(n)}Ask`;
  const fault = "has no property 'A' in 'B', but 'Doors. And gates' requires property 'A' in 'B'";
  expect(translate(`IfcDoor #5 'Door': ${fault}. ${advice}.`, "zh")).toBe(
    `IfcDoor #5 'Door'：实际为：属性集 'B' 中没有属性 'A'；但规范 'Doors. And gates' 要求：属性集 'B' 中的属性 'A'。${advice}。`,
  );
});

test("in a project's activity, a comment that reads as a title of ours stays", () => {
  const items = ["commit", "issue.commented"].map((kind) => ({ kind, detail: "", message: "Revert revision 2" }));
  Array.from(translateAnswer({ items }, "zh"));
  expect(items.map(({ message }) => message)).toEqual(["回退版本 2", "Revert revision 2"]);
});
