import { defineMessages } from "../catalogue.ts";

export const say = defineMessages({
  shortPassword: ["must have at least {n} characters", "至少需要 {n} 个字符"],
  notNext: ["must be the `next` of a page", "必须是某一页的 `next`"],
  afterToTime: ["must not be later than toTime", "不得晚于 toTime"],
  emptyOrSpaced: ["must not be empty, or have a space at either end", "不得为空，首尾也不得有空格"],
  dots: ["cannot be . or ..", "不能是 . 或 .."],
  slash: ["must hold no slash, backslash or control character", "不得含有斜杠、反斜杠或控制字符"],
  tooManyBytes: ["must be at most {n} bytes long in UTF-8", "按 UTF-8 计不得超过 {n} 字节"],
  withReplace: ["cannot go with replace", "不能与 replace 同时使用"],
  mainBranch: ['must not be "{main}", which is the model itself', "不得为“{main}”，它指模型本身"],
  withTolerance: ["cannot be given with a tolerance", "不能与容差同时给出"],
  notTime: [
    "must be a date or a time, such as 2026-01-05 or 2026-01-05T09:30:00+08:00",
    "必须是日期或时间，例如 2026-01-05 或 2026-01-05T09:30:00+08:00",
  ],
  needsOldestFirst: [
    "needs the oldest first, since with order=newest a page leads into the past",
    "需要从最早的排起，因为 order=newest 时翻页是向过去进行的",
  ],
  controlCharacters: ["must not hold control characters or half a surrogate pair", "不得含有控制字符或不完整的代理对"],
  spaced: ["must not start or end with a space", "首尾不得有空格"],
  urlDots: ["cannot be . or .., which URLs drop", "不能是 . 或 ..，URL 会丢弃它们"],
  notWhole: ["must be a whole number", "必须是整数"],
  notDate: [
    "must be a date such as 2027-03-31, or a time such as 2027-03-31T16:00:00Z",
    "必须是日期（如 2027-03-31）或时间（如 2027-03-31T16:00:00Z）",
  ],
  didYouMean: [" Did you mean {Matches}?", "是否想写 {Matches}？"],
  alternatives: ["{name} or {Others}", "{name} 或 {Others}"],
  tooManyKeys: ["Give at most {n} keys", "最多给出 {n} 个键"],
  notCursor: ["This is not the 'next' of a page", "这不是某一页的“next”"],
  controlCharacter: ["may hold no control character", "不得含有控制字符"],
  numberOrTime: ["must not read as a number or a time", "不得形似数字或时间"],
  holdsSlash: ["must not hold a /", "不得含有 /"],
  notValue: [
    "a value is null, a string, a number, a boolean, an array, {objects} or {last}",
    "值应为 null、字符串、数字、布尔值、数组、{objects} 或 {last}",
  ],
  notHash: ["must be a commit's hash: 64 hex digits", "必须是提交的哈希值：64 位十六进制数字"],
  emptyList: [
    "an empty list would match nothing: leave the key out to match everything",
    "空列表不会匹配任何内容；要匹配全部，请省略此键",
  ],
  unknownKey: ["unknown key {key}. The keys are {keys}", "未知的键 {key}。可用的键有 {keys}"],
});
