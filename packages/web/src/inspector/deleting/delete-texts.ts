import { defineTexts } from "../../i18n/language.ts";

export const t = defineTexts({
  titleOne: ["Delete {name}?", "删除 {name}？"],
  titleMany: ["Delete the selection?", "删除所选对象？"],
  delete: ["Delete", "删除"],
  cancel: ["Cancel", "取消"],
  asking: ["Finding what would go…", "正在查找将被删除的内容…"],
  goes: ["Will be deleted: {n}", "将被删除：{n}"],
  goesAtLeast: ["Will be deleted: at least {n}", "将被删除：至少 {n}"],
  stays: ["Will stay", "将保留"],
  more: ["and {n} more", "另有 {n} 个"],
  unnamed: ["Unnamed", "未命名"],
  host: ["left without a host", "将失去宿主构件"],
  filling: ["left empty", "将变为空洞口"],
  type: ["left without a type", "将失去类型"],
  group: ["no longer in the group", "将不再属于该分组"],
  assignment: ["no longer assigned to it", "将不再与其关联"],
  alsoGoes: [
    "Their geometry goes too, with their own property sets ({sets}) and relationships ({relationships}).",
    "其几何形状、专属的属性集（{sets}）和关系（{relationships}）也将一并删除。",
  ],
  offline: [
    "The server is out of reach, so this list is what the tree last showed. It cannot say what stays. The delete waits for the connection, and then also takes what has been put inside since.",
    "无法连接服务器，此列表来自模型树最后显示的内容，无法列出将保留的对象。删除将在恢复连接后执行，届时也会删除此后放入其中的内容。",
  ],
  revertible: ["History can bring it back.", "可从历史记录恢复。"],
});
