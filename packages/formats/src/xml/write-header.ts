import { z } from "zod";
import type { StepFile } from "../step/step-file.ts";
import type { Value } from "../step/value.ts";
import { noXmlFormNote } from "./carried.ts";
import { escapeXml, fitsXml } from "./escape.ts";

const dateTime = z.iso.datetime({ local: true, offset: true }).regex(/T\d\d:\d\d:\d\d/);
/** IFC2X3 must have a time, and the same model must give the same file. */
const NO_TIME = "1970-01-01T00:00:00";

const textOf = (value: Value | undefined): string =>
  [value]
    .flat()
    .filter((item) => typeof item === "string" && item !== "")
    .join("\n");

/** FILE_NAME, and as `documentation` FILE_DESCRIPTION. The items of a list go one on a line. */
export function headerFields(file: StepFile, old: boolean): string {
  const argsOf = (name: string): Value[] => file.header.find(({ keyword }) => keyword === name)?.args ?? [];
  const [name, time, author, organization, preprocessor, system, authorization] = argsOf("FILE_NAME").map((value) =>
    textOf(value),
  );
  const timed = dateTime.safeParse(time).success;
  const fields = {
    // In IFC2X3 the name is a URI.
    name: old ? name?.replace(/%(?![\dA-F]{2})|[#:[\]]/gi, encodeURIComponent) : name,
    time_stamp: timed ? time : old ? NO_TIME : undefined,
    author,
    organization,
    preprocessor_version: preprocessor,
    originating_system: system,
    authorization,
    documentation: textOf(argsOf("FILE_DESCRIPTION")[0]),
  };
  const lines = Object.entries(fields).map(([field, text = ""]) => {
    if (text === "" && !old) return "";
    const tag = old ? `ex:${field}` : field;
    const note = fitsXml(text) ? "" : noXmlFormNote(`the header's ${field}: a character that XML forbids is replaced`);
    return `${note}<${tag}>${escapeXml(text)}</${tag}>\n`;
  });
  if (time && !timed) lines.push(noXmlFormNote(`the header's time_stamp: ${JSON.stringify(time)} is no ISO 8601 time`));
  return lines.join("");
}
