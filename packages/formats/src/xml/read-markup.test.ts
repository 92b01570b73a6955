import { SaxesParser } from "saxes";
import { expect, test, vi } from "vitest";
import { MarkupReader } from "./read-markup.ts";

const SAMPLE = `<r>\r\n <a:b x="1" y="é >"  z='3'><c>1 2</c>\n  <c/><d k="&lt;" />墙 ]] &amp;<!-- <c> --></a:b >\r
<![CDATA[<c>]]><?p q?><e x="1" xx="2"\n>t</e><ee></ee>\n\n</r>\n`;
const EDITS = ["", ..."<>/\"'=&]!? \n\r\tcx:1\0\x85墙", "]]>", ' x="2"', "</c>", "<c>", "</r>"];

function events(chunks, plain) {
  const parser = new SaxesParser({ xmlns: false });
  const heard = [];
  const hear =
    (kind) =>
    (...what) =>
      void heard.push([kind, reader.line, ...what].join("|"));
  const listener = { attribute: hear("attribute"), open: hear("open"), close: hear("close"), text: hear("text") };
  const attributes = [];
  parser.on("attribute", (attribute) => attributes.push(attribute));
  parser.on("opentag", ({ name }) => {
    for (const { name, value } of attributes.splice(0)) listener.attribute(name, value);
    listener.open(name);
  });
  parser.on("closetag", () => listener.close());
  parser.on("text", listener.text);
  // Attributes are compared once their tag is whole.
  const open = (name) => {
    for (const { name, value } of attributes.splice(0)) listener.attribute(name, value);
    listener.open(name);
  };
  const attribute = (name, value) => attributes.push({ name, value });
  const reader = plain ? new MarkupReader(parser, { ...listener, attribute, open }) : parser;
  try {
    for (const chunk of chunks) reader.write(chunk);
    parser.close();
  } catch (error) {
    heard.push(error.message.replace(/^\d+:\d+:/, reader.line));
  }
  return heard.join("\n");
}

test("plain tags are taken off the parser", () => {
  const write = vi.spyOn(SaxesParser.prototype, "write");
  events([SAMPLE], true);
  const given = write.mock.calls.join("");
  write.mockRestore();
  expect(["<c>1 2", "<c/>", "<ee>", "<d k="].map((markup) => given.includes(markup))).toEqual([
    false,
    false,
    false,
    true,
  ]);
});

test("wherever the text is cut, the events and their lines are those of the parser alone", () => {
  for (let at = 0; at < SAMPLE.length; at++) {
    const chunks = [SAMPLE.slice(0, at), "", SAMPLE.slice(at)];
    expect(events(chunks, true)).toBe(events(chunks));
  }
});

test("after any one edit, the same is read or refused as by the parser alone", () => {
  for (const sample of [SAMPLE, '<r><a x="1" y="2">t</a>\n <b x="1"/></r>']) {
    for (let at = 0; at < sample.length; at++) {
      for (const xml of EDITS.flatMap((edit) =>
        [0, 1].map((cut) => sample.slice(0, at) + edit + sample.slice(at + cut)),
      )) {
        expect(events([xml], true), xml).toBe(events([xml]));
      }
    }
  }
});
