import { escapeXml } from "../xml/escape.ts";

export type BcfVersion = "2.1" | "3.0";

type Value = string | number | boolean | null | undefined;
type Attributes = Readonly<Record<string, Value>>;

/** BCF 3.0 allows no blank text, so a blank value is left out like a missing one. */
const isGiven = (value: Value): boolean => value !== undefined && value !== null && String(value).trim() !== "";

export function startTag(name: string, attributes: Attributes = {}): string {
  const given = Object.entries(attributes).filter(([, value]) => isGiven(value));
  return `<${name}${given.map(([key, value]) => ` ${key}="${escapeXml(String(value))}"`).join("")}>`;
}

export function leaf(name: string, value: Value): string {
  return isGiven(value) ? `<${name}>${escapeXml(String(value))}</${name}>` : "";
}

export function tag(name: string, attributes: Attributes, ...children: (string | readonly string[])[]): string {
  const content = children.flat().filter(Boolean);
  const start = startTag(name, attributes);
  if (content.length === 0) return `${start.slice(0, -1)}/>`;
  const parts = [start, ...content, `</${name}>`];
  return parts.join(content.length === 1 && !content[0].includes("\n") ? "" : "\n");
}

/** Left out when it has no items. */
export function list(name: string, items: readonly string[]): string {
  return items.some(Boolean) ? tag(name, {}, items) : "";
}
