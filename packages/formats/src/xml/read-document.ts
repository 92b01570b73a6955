import { say } from "#messages/reading";
import { nearestSchema } from "#schema";
import { writeValue } from "../step/encode.ts";
import { type Frame, findClass, openInstance, type Reading, refuseText } from "./read-elements.ts";
import { quoted, XmlFault } from "./read-fault.ts";
import { Instances } from "./read-instances.ts";
import type { Tag } from "./read-tags.ts";

const HEADER_FIELDS = [
  "name",
  "time_stamp",
  "author",
  "organization",
  "preprocessor_version",
  "originating_system",
  "authorization",
  "documentation",
];
/** ISO 10303-28 lets these stand beside `uos`. They describe the schema, and hold nothing of the model. */
const ABOUT_SCHEMA = ["express", "schema_population", "configuration"];
const SKIPPED: Frame = { child: () => SKIPPED, text() {}, close() {} };
const SCHEMA_IN_NAMESPACE = /IFC(2x3|4[x/_][123]|4)(?![x\d])/i;

/** The root element, and in the IFC2X3 dialect the `uos` elements in it. */
export class XmlDocument implements Frame {
  readonly instances = new Instances();
  private readonly header = new Map<string, string[]>();
  private reading: Reading | undefined;
  /** For FILE_SCHEMA. */
  private schemaName = "";
  /** What the `express` element calls the schema. */
  private expressName = "";
  private root: Tag | undefined;

  constructor(private readonly line: () => number) {}

  child(tag: Tag): Frame {
    const name = tag.name.toLowerCase();
    if (!this.root) {
      if (name !== "ifcxml" && name !== "iso_10303_28") throw new XmlFault(say("wrongRoot", { name: tag.name }));
      this.root = tag;
      if (name === "ifcxml") this.chooseSchema(tag);
      return this;
    }
    if (name === "header" || name === "iso_10303_28_header") return this.headerFrame(tag);
    if (name === "express") this.expressName = tag.values.find(([key]) => key === "schema_name")?.[1] ?? "";
    if (ABOUT_SCHEMA.includes(name)) return SKIPPED;
    if (name === "uos") {
      this.chooseSchema(tag);
      return this;
    }
    if (!this.reading) throw new XmlFault(say("outsideUos", { name: tag.name }));
    return openInstance(this.reading, tag, findClass(this.reading.schema, tag.name));
  }

  text(text: string): void {
    refuseText(this.root?.name ?? "", text);
  }

  close(): void {}

  toStep(goTo: (line: number) => void): Buffer {
    if (!this.reading) throw new XmlFault(say("noUos"));
    const { schema } = this.reading;
    const data = this.instances.finish((keyword) => findClass(schema, keyword), goTo);
    return Buffer.concat([Buffer.from(this.stepHeader()), ...data, Buffer.from("ENDSEC;\nEND-ISO-10303-21;\n")]);
  }

  private chooseSchema({ name, namespace = "", marks, values }: Tag): void {
    const schemaLocation = marks.schemaLocation ?? this.root?.marks.schemaLocation ?? "";
    const configuration = values.find(([key]) => key === "configuration")?.[1] ?? "";
    // Revit leaves the namespace of IFC2x2 on the `uos` of IFC2X3 content.
    const isTelling = /ifc/i.test(namespace) && !/IFC2x2/i.test(namespace);
    const stated = isTelling ? namespace : `${schemaLocation} ${configuration} ${this.expressName}`;
    const version = SCHEMA_IN_NAMESPACE.exec(stated)?.[1] ?? "";
    const schemaName = `IFC${version.replace(/[/_]/, "x")}`.toUpperCase();
    const schema = nearestSchema(schemaName);
    if (!schema) throw new XmlFault(say("unknownNamespace", { namespace: quoted(namespace), name }));
    if (this.reading && this.reading.schema !== schema) throw new XmlFault(say("manySchemas"));
    this.schemaName = schemaName === "IFC4X3" ? "IFC4X3_ADD2" : schemaName;
    this.reading = { schema, instances: this.instances, inline: schema.name !== "IFC2X3", line: this.line };
  }

  private headerFrame(header: Tag): Frame {
    const textsOf = (name: string): string[] => {
      if (!HEADER_FIELDS.includes(name)) throw new XmlFault(say("wrongChild", { name: header.name, child: name }));
      const texts = this.header.get(name) ?? [];
      this.header.set(name, texts);
      return texts;
    };
    for (const [name, text] of header.values) if (HEADER_FIELDS.includes(name)) textsOf(name).push(text);
    const child = ({ name }: Tag): Frame => {
      const texts = textsOf(name);
      const at = texts.push("") - 1;
      // The parts of an author's or organization's name and address run together.
      const field: Frame = {
        child: () => field,
        text(text) {
          texts[at] += text;
        },
        close() {},
      };
      return field;
    };
    return { child, text: (text) => refuseText(header.name, text), close() {} };
  }

  private stepHeader(): string {
    const one = (name: string): string => this.header.get(name)?.join("\n") ?? "";
    const many = (name: string): string[] => one(name).split("\n");
    const fileName = HEADER_FIELDS.slice(0, -1).map((name) =>
      name === "author" || name === "organization" ? many(name) : one(name),
    );
    return [
      "ISO-10303-21;",
      "HEADER;",
      `FILE_DESCRIPTION${writeValue([many("documentation"), "2;1"])};`,
      `FILE_NAME${writeValue(fileName)};`,
      `FILE_SCHEMA(('${this.schemaName}'));`,
      "ENDSEC;",
      "DATA;\n",
    ].join("\n");
  }
}
