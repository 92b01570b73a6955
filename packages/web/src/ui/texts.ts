import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  close: ["Close", "关闭"],
  cancel: ["Cancel", "取消"],
  inBackground: ["Continue in the background", "在后台继续"],
  ok: ["OK", "确定"],
  loading: ["Loading…", "正在加载…"],
  retry: ["Try again", "重试"],
  skip: ["Skip to the content", "跳到主要内容"],
});
