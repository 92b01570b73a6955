import { draftSchemaWarning, type StepFile, type Value } from "#formats";
import { say } from "#messages/findings";
import type { Finding } from "#protocol";
import { isDraftSchema } from "#schema";
import { show } from "./wording.ts";

/** The header entities that ISO 10303-21 requires. A name in brackets is a list of at least one text. */
const HEADER: Readonly<Record<string, readonly string[]>> = {
  FILE_DESCRIPTION: ["[description]", "implementation_level"],
  FILE_NAME: [
    "name",
    "time_stamp",
    "[author]",
    "[organization]",
    "preprocessor_version",
    "originating_system",
    "authorization",
  ],
  FILE_SCHEMA: ["[schema_identifiers]"],
};

export function checkHeader(file: StepFile): Finding[] {
  return [...checkSchemaName(file), ...checkFields(file)];
}

function checkSchemaName({ schemaName, schemaLine: line }: StepFile): Finding[] {
  if (!isDraftSchema(schemaName)) return [];
  const message = draftSchemaWarning(schemaName);
  return [
    { severity: "warning", kind: "syntax", rule: "FILE_SCHEMA.Nearest", instance: null, globalId: null, message, line },
  ];
}

function checkFields(file: StepFile): Finding[] {
  return Object.entries(HEADER).flatMap(([keyword, fields]) => {
    const entity = file.header.find((candidate) => candidate.keyword === keyword);
    const error = (label: string, message: string): Finding => ({
      severity: "error",
      kind: "syntax",
      rule: `${keyword}.${label}`,
      instance: null,
      globalId: null,
      message,
      line: entity?.line ?? file.schemaLine,
    });
    if (!entity) return [error("Required", say("headerLacks", { keyword }))];
    const { args } = entity;
    if (args.length !== fields.length) {
      return [error("AttributeCount", say("headerCount", { keyword, n: args.length, wanted: fields.length }))];
    }
    return fields.flatMap((field, index) => {
      const name = field.replace(/[[\]]/g, "");
      const isList = name !== field;
      if (isList ? isTextList(args[index]) : typeof args[index] === "string") return [];
      const demand = isList ? say("textList") : say("textOrEmpty");
      return [error(name, say("headerValue", { keyword, name, value: show(args[index]), Demand: demand }))];
    });
  });
}

function isTextList(value: Value): boolean {
  return Array.isArray(value) && value.length > 0 && value.every((member) => typeof member === "string");
}
