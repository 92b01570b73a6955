import { defineTexts } from "../../i18n/language.ts";

export const t = defineTexts({
  measure: ["Measure a distance", "测量距离"],
  firstPoint: ["Click a point. It snaps to a near corner.", "单击一个点，靠近角点时会自动捕捉。"],
  secondPoint: ["Click the second point.", "单击第二个点。"],
  metres: ["{n} m", "{n} 米"],
  square: ["Square to the first face", "垂直于第一个面"],
  close: ["Close", "关闭"],
  section: ["Cut a section", "剖切"],
  across: ["Cut across {axis}", "垂直于 {axis} 轴剖切"],
  atFace: ["At a face", "沿面剖切"],
  clickFace: ["Click the face to cut along.", "单击要沿其剖切的面。"],
  flip: ["Keep the other side", "保留另一侧"],
  position: ["Position of the section", "剖切位置"],
  plan: ["See the storey as a plan", "以平面图查看楼层"],
});
