import { say } from "#messages/reading";
import { type Attribute, type IfcClass, type NamedType, type Schema, type Type, underlying } from "#schema";
import { quoted, XmlFault } from "./read-fault.ts";
import { applyInverse, type Instances, type InverseOwner } from "./read-instances.ts";
import type { Tag } from "./read-tags.ts";
import { asAggregate, type Member, memberType, stepOfMembers, stepOfText } from "./read-values.ts";

/** Reads one open element. */
export interface Frame {
  child(tag: Tag): Frame;
  text(text: string): void;
  close(): void;
}

export interface Reading {
  readonly schema: Schema;
  readonly instances: Instances;
  /** In the IFC4 dialect, an attribute's element is itself the instance that it refers to. */
  readonly inline: boolean;
  line(): number;
}

type Deliver = (member: Member) => void;

const ignore: Deliver = () => {};
const CLASSES = new WeakMap<Schema, Map<string, IfcClass>>();

/** Files in the namespaces of earlier releases use the names of those. */
export function findClass(schema: Schema, name: string): IfcClass | undefined {
  return exactClass(schema, name) ?? schema.findClass(name) ?? schema.firstRelease()?.findClass(name);
}

function exactClass(schema: Schema, name: string): IfcClass | undefined {
  let classes = CLASSES.get(schema);
  if (!classes) {
    classes = new Map(schema.classes.map((each) => [each.name, each]));
    CLASSES.set(schema, classes);
  }
  return classes.get(name);
}

function findType(schema: Schema, name: string): NamedType | undefined {
  return schema.findType(name) ?? schema.firstRelease()?.findType(name);
}

export function refuseText(name: string, text: string): void {
  if (text.trim() !== "") throw new XmlFault(say("strayText", { name, text: quoted(text.trim()) }));
}

/** An element that is an instance, or a reference to one. */
export function openInstance(
  reading: Reading,
  tag: Tag,
  declared: IfcClass | undefined,
  deliver?: Deliver,
  link?: InverseOwner,
): Frame {
  const { type, pos, id, href } = tag.marks;
  if (href !== undefined && !/^#?[^#/:]+$/.test(href)) {
    throw new XmlFault(say("outsideReference", { name: tag.name, href: quoted(href) }));
  }
  const target = tag.marks.ref ?? href?.replace("#", "");
  if (target !== undefined) {
    const step = reading.instances.reference(target.trim());
    deliver?.({ step, pos });
    if (link) reading.instances.linkLater(step, link, reading.line());
    return new MentionFrame(reading, tag, declared, step);
  }
  const name = type?.slice(type.indexOf(":") + 1);
  const ifcClass = name === undefined ? declared : findClass(reading.schema, name);
  if (!ifcClass) throw new XmlFault(say("noSuchClass", { schema: reading.schema.name, name: name ?? tag.name }));
  const step = reading.instances.reference(id?.trim());
  deliver?.({ step, pos });
  return new InstanceFrame(reading, tag, ifcClass, step, link);
}

/** A reference, or an unset value. */
class EmptyFrame implements Frame {
  constructor(private readonly tag: Tag) {
    if (tag.values.length > 0) this.refuse(say("theAttribute", { name: tag.values[0][0] }));
  }

  child({ name }: Tag): Frame {
    return this.refuse(`<${name}>`);
  }

  text(text: string): void {
    refuseText(this.tag.name, text);
  }

  close(): void {}

  private refuse(what: string): never {
    throw new XmlFault(say("referenceWithContent", { name: this.tag.name, What: what }));
  }
}

/** A reference may list inverses, which say something of other instances and nothing of its own. */
class MentionFrame extends EmptyFrame {
  constructor(
    private readonly reading: Reading,
    tag: Tag,
    private readonly ifcClass: IfcClass | undefined,
    private readonly owner: string,
  ) {
    super(tag);
  }

  override child(tag: Tag): Frame {
    const inverse = this.ifcClass?.inverse(tag.name);
    if (!inverse) return super.child(tag);
    return openValue(this.reading, tag, inverse.source, ignore, { inverse, owner: this.owner });
  }
}

const BLANKS = new WeakMap<IfcClass, readonly string[]>();

/** The arguments of an instance that gives none. XML leaves out a list that is rightly empty. */
function blank(ifcClass: IfcClass): readonly string[] {
  let args = BLANKS.get(ifcClass);
  if (!args) {
    args = ifcClass.attributes.map(({ derived, optional, type }) => {
      if (derived) return "*";
      return !optional && asAggregate(type)?.min === 0 ? "()" : "$";
    });
    BLANKS.set(ifcClass, args);
  }
  return args;
}

class InstanceFrame implements Frame {
  private readonly args: (string | undefined)[] = [];
  /** Of the sets that come as one element for each member. */
  private members: Map<Attribute, string[]> | undefined;

  constructor(
    private readonly reading: Reading,
    private readonly tag: Tag,
    private readonly ifcClass: IfcClass,
    private readonly reference: string,
    private readonly link: InverseOwner | undefined,
  ) {
    for (const [name, text] of tag.values) {
      const attribute = this.attribute(name);
      this.set(attribute, stepOfText(text, attribute.type));
    }
  }

  child(tag: Tag): Frame {
    const inverse = this.ifcClass.inverse(tag.name);
    if (inverse) {
      const link = { inverse, owner: this.reference };
      return openValue(this.reading, tag, inverse.source, ignore, link);
    }
    const attribute = this.attribute(tag.name);
    const member = asAggregate(attribute.type)?.of;
    // The XSD of 2013 makes the element of IfcRelDefinesByProperties.RelatedObjects a member, and not the set.
    if (member?.kind === "class" && this.reading.inline && claimsInstance(tag)) {
      return openInstance(this.reading, tag, member, ({ step }) => this.addMember(attribute, step));
    }
    return openValue(this.reading, tag, attribute.type, ({ step }) => this.set(attribute, step));
  }

  text(text: string): void {
    refuseText(this.tag.name, text);
  }

  close(): void {
    if (this.members) for (const [attribute, steps] of this.members) this.set(attribute, `(${steps.join(",")})`);
    const unset = blank(this.ifcClass);
    const args: string[] = [];
    for (let at = 0; at < unset.length || at < this.args.length; at++) args.push(this.args[at] ?? unset[at] ?? "$");
    if (this.link) applyInverse(this.ifcClass, args, this.link);
    this.reading.instances.add(this.reference, this.ifcClass, args);
  }

  private attribute(name: string): Attribute {
    const { schema } = this.reading;
    const found =
      this.ifcClass.attribute(name) ?? schema.firstRelease()?.findClass(this.ifcClass.name)?.attribute(name);
    if (!found)
      throw new XmlFault(say("noSuchAttribute", { name: this.ifcClass.name, attribute: name, schema: schema.name }));
    return found;
  }

  private addMember(attribute: Attribute, step: string): void {
    this.members ??= new Map();
    const members = this.members.get(attribute);
    if (members) members.push(step);
    else this.members.set(attribute, [step]);
  }

  private set({ index, name, derived }: Attribute, step: string): void {
    // The XSDs let a subtype keep some attributes that it derives, and writers fill them in.
    if (step === "$" || derived) return;
    if (this.args[index] !== undefined) throw new XmlFault(say("givenTwice", { name, className: this.ifcClass.name }));
    this.args[index] = step;
  }
}

function claimsInstance({ marks: { ref, href, type }, values }: Tag): boolean {
  return (ref ?? href ?? type) !== undefined || values.length > 0;
}

/** The element of an attribute or of an inverse, or one that wraps a value. */
function openValue(reading: Reading, tag: Tag, type: Type, deliver: Deliver, link?: InverseOwner): Frame {
  const { ref, href, id, nil, pos } = tag.marks;
  const refers = ref !== undefined || href !== undefined;
  if (!refers && (nil === "true" || nil === "1") && tag.values.length === 0) {
    deliver({ step: "$", pos });
    return new EmptyFrame(tag);
  }
  const { kind } = underlying(type);
  const claims = claimsInstance(tag);
  if ((kind === "class" && (claims || id !== undefined)) || (kind === "select" && claims)) {
    return openInstance(reading, tag, type.kind === "class" ? type : undefined, deliver, link);
  }
  if (refers) throw new XmlFault(say("valueAsReference", { name: tag.name }));
  if (tag.values.length > 0) throw new XmlFault(say("wrongAttribute", { name: tag.name, attribute: tag.values[0][0] }));
  return new ValueFrame(reading, tag, type, deliver, link);
}

class ValueFrame implements Frame {
  private readonly members: Member[] = [];
  private content = "";
  /** Set once a child shows that the element is itself an instance. */
  private instance: Frame | undefined;

  constructor(
    private readonly reading: Reading,
    private readonly tag: Tag,
    private readonly type: Type,
    private readonly deliver: Deliver,
    private readonly link: InverseOwner | undefined,
  ) {}

  child(tag: Tag): Frame {
    const { reading, type, members } = this;
    if (type.kind === "class" && members.length === 0 && !tag.name.startsWith("Ifc")) {
      this.instance ??= openInstance(reading, this.tag, type, this.deliver, this.link);
    }
    if (this.instance) return this.instance.child(tag);

    const add: Deliver = members.push.bind(members);
    const ifcClass = exactClass(reading.schema, tag.name);
    if (ifcClass) return openInstance(reading, tag, ifcClass, add, this.link);

    const wrapper = tag.name.endsWith("-wrapper");
    const name = wrapper ? tag.name.slice(0, -"-wrapper".length) : tag.name;
    const aggregate = asAggregate(type);
    if (aggregate && name.startsWith("Seq-")) {
      return openValue(reading, tag, aggregate.of, ({ step }) => add({ step, row: true }));
    }
    const expected = aggregate ? memberType(aggregate) : type;
    const { kind } = underlying(expected);
    const named = findType(reading.schema, name);
    if (named && !this.link && (kind === "select" || kind === "class")) {
      const keyword = named.name.toUpperCase();
      return openValue(reading, tag, named, ({ step, pos }) => add({ step: `${keyword}(${step})`, pos }));
    }
    if (named && aggregate && asAggregate(named)) {
      return openValue(reading, tag, named, ({ step }) => add({ step, row: true }));
    }
    if ((named || wrapper) && kind !== "select" && kind !== "class") return openValue(reading, tag, expected, add);
    return openInstance(reading, tag, findClass(reading.schema, name), add, this.link);
  }

  text(text: string): void {
    if (this.members.length > 0 || this.instance) refuseText(this.tag.name, text);
    else this.content += text;
  }

  close(): void {
    const { reading, tag, type, members, link } = this;
    const { pos, arraySize } = tag.marks;
    if (members.length > 0 || type.kind === "class") refuseText(tag.name, this.content);
    if (type.kind === "class" && members.length === 0 && reading.inline && !link) {
      this.instance ??= openInstance(reading, tag, type, this.deliver);
    }
    const aggregate = asAggregate(type);
    if (this.instance) this.instance.close();
    else if (link) return;
    else if (members.length === 0) this.deliver({ step: stepOfText(this.content, type, tag.marks), pos });
    else if (aggregate) this.deliver({ step: stepOfMembers(members, aggregate, arraySize), pos });
    else if (members.length === 1) this.deliver({ step: members[0].step, pos });
    else throw new XmlFault(say("manyValues", { name: tag.name, n: members.length }));
  }
}
