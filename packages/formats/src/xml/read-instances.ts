import { say } from "#messages/reading";
import type { IfcClass, Inverse } from "#schema";
import { MAX_ID } from "../step/lexical.ts";
import { readCarried } from "./carried.ts";
import { XmlFault } from "./read-fault.ts";
import { ARGUMENT_END, numbered, PENDING } from "./read-numbering.ts";
import { asAggregate } from "./read-values.ts";

const NUMBERED = /^i([1-9]\d{0,9})$/;
const BLOCK_INSTANCES = 512;

/** That `owner` lists an instance under an inverse attribute, which means that the instance refers to `owner`. */
export interface InverseOwner {
  readonly inverse: Inverse;
  readonly owner: string;
}

export function applyInverse(ifcClass: IfcClass, args: string[], { inverse, owner }: InverseOwner): void {
  const { attribute, name, source } = inverse;
  if (!ifcClass.isA(source.name))
    throw new XmlFault(say("wrongClass", { name, found: ifcClass.name, wanted: source.name }));
  const held = args[attribute];
  if (held === owner || held.includes(`${owner},`) || held.includes(`${owner})`)) return;
  if (asAggregate(ifcClass.attributes[attribute].type)) {
    args[attribute] = held === "$" || held === "()" ? `(${owner})` : `${held.slice(0, -1)},${owner})`;
  } else if (held === "$") args[attribute] = owner;
  else {
    const other = ifcClass.attributes[attribute].name;
    throw new XmlFault(say("inverseDisagrees", { className: ifcClass.name, inverse: name, other }));
  }
}

/**
 * The instances read so far, as blocks of text outside the heap. An id such as `i123` is the number 123. Any other
 * instance is numbered at the end, after the highest of those.
 */
export class Instances {
  /** Roughly what the STEP text will take. */
  size = 0;
  private readonly named = new Map<string, string>();
  private readonly links = new Map<string, { link: InverseOwner; line: number }[]>();
  private readonly carried = new Map<string, [index: number, step: string][]>();
  private readonly blocks: Buffer[] = [];
  private open: string[] = [];
  private highest = 0;
  private pending = 0;

  /** What stands for an instance in STEP text, whether it is defined yet or not. */
  reference(id: string | undefined): string {
    if (id === undefined) return `${PENDING}${++this.pending}`;
    const number = Number(NUMBERED.exec(id)?.[1]);
    if (number <= MAX_ID) {
      this.highest = Math.max(this.highest, number);
      return `#${number}`;
    }
    const reference = this.named.get(id) ?? this.reference(undefined);
    // The copy lets go of the piece of the file that the id is a slice of.
    if (!this.named.has(id)) this.named.set(Buffer.from(id).toString(), reference);
    return reference;
  }

  add(reference: string, ifcClass: IfcClass, args: string[]): void {
    const text = `${reference}=${ifcClass.keyword}(${args.join(ARGUMENT_END)});\n`;
    this.size += text.length;
    if (this.open.push(text) === BLOCK_INSTANCES) this.closeBlock();
  }

  /** STEP text that an export carried beside the XML. A value counts only where the XML leaves its attribute unset. */
  carry(body: string): void {
    const { id, index, keyword, step } = readCarried(body);
    const reference = this.reference(`i${id}`);
    // A reference to nothing must not come to mean an instance that is numbered at the end.
    for (const [, number] of step.replace(/'[^']*'/g, "").matchAll(/#(\d+)/g)) this.reference(`i${number}`);
    this.size += body.length;
    if (keyword) this.open.push(`${reference}=${keyword}${step};\n`);
    else if (this.carried.has(reference)) this.carried.get(reference)?.push([index, step]);
    else this.carried.set(reference, [[index, step]]);
  }

  /** For an instance that is defined elsewhere in the file. */
  linkLater(reference: string, link: InverseOwner, line: number): void {
    const links = this.links.get(reference) ?? [];
    links.push({ link, line });
    this.links.set(reference, links);
  }

  /** The lines of the DATA section. `goTo` is told the line of the file that a fault would be on. */
  *finish(findClass: (keyword: string) => IfcClass | undefined, goTo: (line: number) => void): Iterable<Buffer> {
    if (this.highest + this.pending > MAX_ID) throw new XmlFault(say("idsRunOut", { maxId: MAX_ID }));
    this.closeBlock();
    const linked = (text: string): string => {
      const reference = text.slice(0, text.indexOf("="));
      const links = this.links.get(reference) ?? [];
      const carried = this.carried.get(reference) ?? [];
      if (links.length + carried.length === 0) return text;
      const opening = text.indexOf("(");
      const ifcClass = findClass(text.slice(reference.length + 1, opening));
      if (!ifcClass) return text;
      this.links.delete(reference);
      const args = text.slice(opening + 1, -2).split(ARGUMENT_END);
      for (const { link, line } of links) {
        goTo(line);
        applyInverse(ifcClass, args, link);
      }
      for (const [index, step] of carried) {
        if (index === args.length || ["$", "*", "()"].includes(args[index])) args[index] = step;
      }
      return `${text.slice(0, opening + 1)}${args.join(",")});`;
    };
    for (let block = this.blocks.shift(); block; block = this.blocks.shift()) {
      if (this.links.size + this.carried.size > 0) {
        block = Buffer.from(block.toString("latin1").split("\n").map(linked).join("\n"), "latin1");
      }
      yield numbered(block, this.highest);
    }
    for (const [{ link, line }] of this.links.values()) {
      goTo(line);
      throw new XmlFault(say("undefinedId", { name: link.inverse.name }));
    }
  }

  private closeBlock(): void {
    this.blocks.push(Buffer.from(this.open.join(""), "latin1"));
    this.open = [];
  }
}
