import { defineTexts } from "./language.ts";

/** What commander says of wrong arguments, in its own English, by which each is recognised. */
export const t = defineTexts({
  badOption: ["option ''{flags}'' argument ''{value}'' is invalid. {Cause}", "选项 {flags} 的值“{value}”无效。{Cause}"],
  badVariable: [
    "option ''{flags}'' value ''{value}'' from env ''{variable}'' is invalid. {Cause}",
    "选项 {flags} 取自环境变量 {variable} 的值“{value}”无效。{Cause}",
  ],
  badArgument: [
    "command-argument value ''{value}'' is invalid for argument ''{name}''. {Cause}",
    "参数 {name} 的值“{value}”无效。{Cause}",
  ],
  choices: ["Allowed choices are {choices}.", "可选值为 {choices}。"],
  missingArgument: ["missing required argument ''{name}''", "缺少必需的参数 {name}"],
  missingValue: ["option ''{flags}'' argument missing", "选项 {flags} 缺少值"],
  missingOption: ["required option ''{flags}'' not specified", "缺少必需的选项 {flags}"],
  exclusive: ["{First} cannot be used with {Second}", "{First} 不能与{Second} 同时使用"],
  option: ["option ''{flags}''", "选项 {flags}"],
  variable: ["environment variable ''{variable}''", "环境变量 {variable}"],
  unknownOption: ["unknown option ''{flag}''{Suggestion}", "未知选项“{flag}”{Suggestion}"],
  unknownCommand: ["unknown command ''{name}''{Suggestion}", "未知命令“{name}”{Suggestion}"],
  suggestion: [" (Did you mean {name}?)", "（您是指 {name} 吗？）"],
  suggestions: [" (Did you mean one of {names}?)", "（您是指 {names} 之一吗？）"],
  tooMany: [
    "too many arguments for ''{name}''. Expected {expected} {expected, plural, one {argument} other {arguments}} but got {given}.",
    "{name} 的参数过多：应为 {expected} 个，实为 {given} 个。",
  ],
});
