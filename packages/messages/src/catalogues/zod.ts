import { defineMessages } from "../catalogue.ts";

/** Zod writes these itself. They stand here so that they are recognised in a refusal. */
export const say = defineMessages({
  wrongType: [
    "Invalid input: expected {expected}, received {received}",
    "输入无效：应为{expected, select, string {字符串} number {数字} int {整数} boolean {布尔值} array {数组} tuple {数组} object {对象} record {对象} undefined {空缺} other { {expected} }}，实际为{received, select, string {字符串} number {数字} int {整数} boolean {布尔值} array {数组} tuple {数组} object {对象} record {对象} undefined {空缺} other { {received} }}",
  ],
  wrongValue: ["Invalid input: expected {value}", "输入无效：应为 {value}"],
  wrongOption: ["Invalid option: expected one of {values}", "选项无效：应为 {values} 之一"],
  wrongDiscriminator: ["Invalid discriminator value. Expected {values}", "类别值无效：应为 {values}"],
  invalid: ["Invalid input", "输入无效"],
  tooBig: [
    "Too big: expected {type} to be {bound}",
    "过大：{type, select, string {字符串} number {数字} int {整数} boolean {布尔值} array {数组} tuple {数组} object {对象} record {对象} undefined {空缺} other { {type} }}应 {bound}",
  ],
  tooSmall: [
    "Too small: expected {type} to be {bound}",
    "过小：{type, select, string {字符串} number {数字} int {整数} boolean {布尔值} array {数组} tuple {数组} object {对象} record {对象} undefined {空缺} other { {type} }}应 {bound}",
  ],
  size: [
    "Too {fault, select, big {big} other {small}}: expected {type} to have {bound} {unit, select, characters {characters} other {items}}",
    "{fault, select, big {过长} other {过短}}：{type, select, string {字符串} number {数字} int {整数} boolean {布尔值} array {数组} tuple {数组} object {对象} record {对象} undefined {空缺} other { {type} }}的长度应 {bound}{unit, select, characters { 个字符} other { 项}}",
  ],
  exactSize: [
    "Too {fault, select, big {big} other {small}}: expected {type} to have exactly {n} {unit, select, characters {characters} other {items}}",
    "{fault, select, big {过长} other {过短}}：{type, select, string {字符串} number {数字} int {整数} boolean {布尔值} array {数组} tuple {数组} object {对象} record {对象} undefined {空缺} other { {type} }}应恰好有 {n}{unit, select, characters { 个字符} other { 项}}",
  ],
  unknownKey: ["Unrecognized key: {key}", "无法识别的键：{key}"],
  unknownKeys: ["Unrecognized keys: {keys}", "无法识别的键：{keys}"],
  pattern: ["Invalid string: must match pattern {pattern}", "字符串无效：必须符合正则表达式 {pattern}"],
  prefix: ["Invalid string: must start with {prefix}", "字符串无效：必须以 {prefix} 开头"],
  format: [
    "Invalid {format, select, url {URL} uuid {UUID} guid {GUID} time {ISO datetime} date {ISO date} other {base64-encoded string}}",
    "不是有效的 {format, select, url {URL} uuid {UUID} guid {GUID} time {ISO 时间} date {ISO 日期} other {base64 字符串}}",
  ],
  recordKey: ["Invalid key in record", "对象中有无效的键"],
});
