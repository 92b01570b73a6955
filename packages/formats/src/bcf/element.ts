import { say } from "#messages/exchange-files";
import { problemError } from "#protocol";
import { quoted } from "../xml/read-fault.ts";
import type { XmlElement, XmlRefusal } from "../xml/read-tree.ts";
import { plainGuid } from "./guids.ts";

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)?\s?(Z|[+-](?:0\d|1[0-4]):?\d\d)?)?$/;

export const refuse: XmlRefusal = ({ file, line }, cause, code = "unreadable-file") => {
  throw problemError(code, say("bcfFault", { file, line, Cause: cause }), { line });
};

/** An XML element of a BCF file. It remembers what was asked of it, so that the rest can be reported. */
export class BcfElement {
  private readonly asked = new Map<XmlElement, BcfElement>();
  private readonly askedAttributes: string[] = [];

  constructor(readonly xml: XmlElement) {}

  refuse(cause: string, code?: "too-large"): never {
    return refuse(this.xml, cause, code);
  }

  children(name: string): BcfElement[] {
    return this.xml.children.filter((child) => child.name === name).map((child) => this.ask(child));
  }

  child(name: string): BcfElement | undefined {
    const [first, second] = this.children(name);
    return second ? second.refuse(say("secondChild", { name: this.xml.name, child: name })) : first;
  }

  required(name: string): BcfElement {
    return this.child(name) ?? this.refuse(`<${this.xml.name}> needs a <${name}>`);
  }

  /** BCF 3.0 wraps in a `list` element most of what 2.1 repeats in place. */
  items(list: string, name: string): BcfElement[] {
    return [...this.children(name), ...this.children(list).flatMap((each) => each.children(name))];
  }

  /** Undefined if it is blank. */
  content(max = 1024): string | undefined {
    return this.within(`<${this.xml.name}>`, this.xml.text.trim(), max);
  }

  text(name: string, max?: number): string | undefined {
    return this.child(name)?.content(max);
  }

  /** With the white space around it, as a person typed it. */
  prose(name: string, max: number): string | undefined {
    const child = this.child(name);
    return child?.content(max) && child.within(`<${name}>`, child.xml.text, max);
  }

  attribute(name: string, max = 1024): string | undefined {
    this.askedAttributes.push(name);
    return this.within(name, this.xml.attributes.get(name)?.trim(), max);
  }

  flag(name: string): boolean | undefined {
    const text = this.attribute(name);
    if (text === undefined) return undefined;
    if (!/^(true|false|1|0)$/i.test(text)) this.refuse(say("notBoolean", { name, text: quoted(text) }));
    return /^[t1]/i.test(text);
  }

  guid(): string | undefined {
    const text = this.attribute("Guid");
    if (text === undefined) return undefined;
    return plainGuid(text) ?? this.refuse(say("notGuid", { text: quoted(text), name: this.xml.name }));
  }

  number(): number {
    const text = this.content() ?? "";
    if (NUMBER.test(text) && Number.isFinite(Number(text))) return Number(text) || 0;
    return this.refuse(say("notNumber", { name: this.xml.name, text: quoted(text) }));
  }

  index(): number | undefined {
    const child = this.child("Index");
    if (child?.content() === undefined) return undefined;
    const index = child.number();
    return index === (index | 0) ? index : child.refuse(say("badIndex", { index }));
  }

  /** In UTC. */
  time(name: string): string | undefined {
    const time = this.zonedTime(name);
    return time && new Date(time).toISOString();
  }

  /** In the writer's zone, which decides the day. A time without a zone is taken to be in UTC. */
  zonedTime(name: string): string | undefined {
    const child = this.child(name);
    const text = child?.content();
    if (!child || text === undefined) return undefined;
    const [, day, minute = "00:00", second = ":00", zone = "Z"] = TIME.exec(text) ?? [];
    const time = `${day}T${minute}${second}${zone.replace(/(?<=\d\d)(?=\d\d)/, ":")}`;
    // `Date` takes the 30th of February for a day in March.
    if (/^(?!0000)\d/.test(new Date(time).toJSON() ?? "-") && new Date(day).toJSON()?.startsWith(day)) return time;
    return child.refuse(say("notTime", { name, text: quoted(text) }));
  }

  /** The elements and attributes at any depth that nothing has asked for. */
  *unread(): Iterable<string> {
    const { name, attributes, children } = this.xml;
    for (const key of attributes.keys())
      if (!this.askedAttributes.includes(key)) yield say("attributeOf", { key, name });
    for (const child of children) yield* this.asked.get(child)?.unread() ?? [`<${child.name}> in <${name}>`];
  }

  private ask(xml: XmlElement): BcfElement {
    const element = this.asked.get(xml) ?? new BcfElement(xml);
    this.asked.set(xml, element);
    return element;
  }

  private within(what: string, text: string | undefined, max: number): string | undefined {
    if (!text || text.length <= max) return text || undefined;
    return this.refuse(say("textLong", { What: what, n: text.length, max }), "too-large");
  }
}
