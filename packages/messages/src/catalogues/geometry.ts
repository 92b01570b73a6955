import { defineMessages } from "../catalogue.ts";

export const say = defineMessages({
  notRunning: ["The geometry service is not running.", "几何服务未运行。"],
  unmeshed: [
    "{n} of the changed elements could not be meshed, so they may clash too.",
    "有变更的构件中有 {n} 个无法生成网格，因此它们也可能存在碰撞。",
  ],
  narrowTest: [
    "Narrow its queries, raise its tolerance, or check that no model is in the project twice.",
    "请缩小查询范围、加大容差，或检查项目中是否有重复的模型。",
  ],
  tooManyClashes: ["The test finds more than {limit} clashes. {Advice}", "该检查发现的碰撞超过 {limit} 处。{Advice}"],
  clashEnded: ["The clash has ended, so there is nothing to accept.", "该碰撞已消除，无需接受。"],
  stillWorking: [
    "The clashes are still being worked out. Read the review again in a moment.",
    "碰撞仍在计算中。请稍后重新读取评审。",
  ],
  sideEmpty: ["Side {side} selects nothing in {name}: {Mistake}", "{side} 方在 {name} 中未选中任何内容：{Mistake}"],
  sideModelLeft: [
    "Side {side} names {name}, which is no longer in the project and is not tested.",
    "{side} 方指定的 {name} 已不在项目中，未参与检查。",
  ],
  sideModelGone: [
    "Side {side} names a model that is no longer in the project and is not tested.",
    "{side} 方指定的一个模型已不在项目中，未参与检查。",
  ],
  stopped: ["The geometry service stopped.", "几何服务已停止。"],
  meshingStopped: ["Meshing was stopped.", "网格生成已停止。"],
  mesherFailed: ["web-ifc failed: {message}", "web-ifc 出错：{message}"],
  mesherStopped: ["The thread of web-ifc stopped.", "web-ifc 的线程已停止。"],
  mesherSlow: ["web-ifc took too long.", "web-ifc 耗时过长。"],
  meshesLost: ["The model's meshes were lost, and are being made again.", "模型的网格已丢失，正在重新生成。"],
  noClashes: ["The clashes cannot be worked out. {Cause}", "无法计算碰撞。{Cause}"],
  notWithGlb: ["{other} does not go with format=glb.", "{other} 不能与 format=glb 同时使用。"],
  beingMeshed: ["The model {name} is being meshed.", "正在为模型 {name} 生成网格。"],
  noPack: [
    "The model has no such pack of meshes. Ask for its scene again.",
    "模型没有这个网格包。请重新请求它的场景。",
  ],
});
