import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  view: ["3D view", "三维视图"],
  keys: [
    "Arrows orbit · Shift+arrows pan · + − zoom · Enter picks the centre",
    "方向键旋转 · Shift+方向键平移 · + − 缩放 · Enter 选择中心处的构件",
  ],
  tools: ["View tools", "视图工具"],
  fit: ["Fit (F)", "适合窗口 (F)"],
  hide: ["Hide the selection (H)", "隐藏所选 (H)"],
  isolate: ["Isolate the selection (I)", "隔离所选 (I)"],
  showAll: ["Show all (A)", "全部显示 (A)"],
  spaces: ["Show spaces", "显示空间"],
  openings: ["Show openings", "显示洞口"],
  section: ["Section by storey", "按楼层剖切"],
  noSection: ["No section", "不剖切"],
  loading: ["Drawing the model", "正在绘制模型"],
  empty: ["This model has no geometry to draw.", "此模型没有可绘制的几何体。"],
  failed: ["The 3D view could not be brought up to date.", "无法更新三维视图。"],
  retry: ["Try again", "重试"],
  noWebGl: [
    "This browser has no WebGL, so there is no 3D view. Everything else works.",
    "此浏览器不支持 WebGL，无法显示三维视图。其他功能不受影响。",
  ],
  notLoaded: ["The 3D view could not be loaded. Everything else works.", "无法加载三维视图。其他功能不受影响。"],
  undrawable: ["{n} could not be drawn", "{n} 个构件无法绘制"],
  more: ["and {n} more", "另有 {n} 个"],
  comparing: ["Revision {from} to {to}", "版本 {from} 至 {to}"],
  ADDED: ["Added", "新增"],
  MODIFIED: ["Modified", "修改"],
  DELETED: ["Deleted", "删除"],
});
