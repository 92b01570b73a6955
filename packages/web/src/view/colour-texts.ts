import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  colours: ["Colours", "着色"],
  column: ["By a column", "按列着色"],
  queries: ["By queries", "按查询着色"],
  clear: ["Clear the colours", "清除着色"],
  columnLabel: ["Column to colour by", "用于着色的列"],
  columnExample: ["A column, such as type.Name", "列，例如 type.Name"],
  whereLabel: ["Elements to colour", "要着色的构件"],
  query: ["Query {n}", "查询 {n}"],
  queryExample: ["A query, such as IfcDoor", "查询，例如 IfcDoor"],
  colourOf: ["Colour of query {n}", "查询 {n} 的颜色"],
  removeQuery: ["Remove query {n}", "移除查询 {n}"],
  addQuery: ["Add a query", "添加查询"],
  select: ["Select {n, plural, one {this one} other {these {n}}}", "选择这 {n} 项"],
  legend: ["Legend", "图例"],
  noValue: ["No value", "无值"],
  yes: ["Yes", "是"],
  no: ["No", "否"],
  more: ["and {n} more {n, plural, one {value} other {values}}", "另有 {n} 个值"],
  nothing: ["Nothing matches", "没有匹配项"],
  comparing: ["The comparison's colours show until it ends.", "比较结束前显示比较的颜色。"],
});
