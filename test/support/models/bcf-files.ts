import { zipSync } from "fflate";

export const guid = (number: number) => `0000000a-0000-4000-8000-${String(number).padStart(12, "0")}`;
export const [TOPIC, VIEWPOINT, COMMENT, DOCUMENT] = [1, 2, 3, 4].map(guid);
export const PNG = Buffer.from("89504e470d0a1a0a0000000d49484452", "hex");

export type Files = Record<string, string | Uint8Array>;

export function zipped(files: Files): Uint8Array {
  const entries = Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]);
  return zipSync(Object.fromEntries(entries), { level: 0 });
}

const point = (name: string, x: number, y: number, z: number) => `<${name}><X>${x}</X><Y>${y}</Y><Z>${z}</Z></${name}>`;

/** One topic with every part that the version has. */
export function fullBcf(version: "2.1" | "3.0", selected = "0000000000000000000Abc"): Files {
  const isOld = version === "2.1";
  const inList = (name: string, items: string) => (isOld ? items : `<${name}>${items}</${name}>`);
  const external = isOld ? "isExternal" : "IsExternal";
  const component = `<Component IfcGuid="${selected}"><OriginatingSystem>Revit</OriginatingSystem><AuthoringToolId>71</AuthoringToolId></Component>`;
  const hints = '<ViewSetupHints SpacesVisible="true" OpeningsVisible="false"/>';
  const viewpoint = isOld ? "Viewpoints" : "ViewPoint";
  const discussion = `${inList(
    "Comments",
    `<Comment Guid="${COMMENT}"><Date>2020-03-02T10:00:00Z</Date><Author>lena@example.com</Author>
<Comment>@ana &lt;b&gt;看这里&lt;/b&gt;</Comment><Viewpoint Guid="${VIEWPOINT}"/></Comment>`,
  )}
${inList("Viewpoints", `<${viewpoint} Guid="${VIEWPOINT}"><Viewpoint>v.bcfv</Viewpoint><Snapshot>s.png</Snapshot><Index>3</Index></${viewpoint}>`)}`;
  const target = isOld
    ? "<ReferencedDocument>../rules.pdf</ReferencedDocument>"
    : `<DocumentGuid>${DOCUMENT}</DocumentGuid>`;
  const documents: Files = isOld
    ? { "rules.pdf": "%PDF" }
    : {
        [`Documents/${DOCUMENT}`]: "%PDF",
        "documents.xml": `<DocumentInfo><Documents><Document Guid="${DOCUMENT}"><Filename>rules.pdf</Filename></Document></Documents></DocumentInfo>`,
        "extensions.xml": "<Extensions><Stages><Stage>Tender</Stage><Stage>Handover</Stage></Stages></Extensions>",
      };
  return {
    "bcf.version": `<Version VersionId="${version}"/>`,
    ...documents,
    [`${TOPIC}/markup.bcf`]: `<?xml version="1.0" encoding="UTF-8"?>
<Markup>
<Header>${inList("Files", `<File IfcProject="000000000000000000000P" ${external}="true"><Filename>a.ifc</Filename><Date>2020-01-01T08:00:00+08:00</Date></File>`)}</Header>
<Topic Guid="${TOPIC}" TopicType="Clash" TopicStatus="Open">
${inList("ReferenceLinks", "<ReferenceLink>https://example.com/?a&amp;b</ReferenceLink>")}
<Title>Duct in Wänd</Title><Priority>High</Priority><Index>7</Index>
${isOld ? "<Labels>MEP</Labels><Labels>Fire</Labels>" : "<Labels><Label>MEP</Label><Label>Fire</Label></Labels>"}
<CreationDate>2020-03-01T12:00:00+02:00</CreationDate><CreationAuthor>lena@example.com</CreationAuthor>
<ModifiedDate>2020-03-05T10:00:00Z</ModifiedDate><ModifiedAuthor>omar@example.com</ModifiedAuthor>
<DueDate>2020-04-01T00:00:00+08:00</DueDate><AssignedTo>ana</AssignedTo><Stage>Tender</Stage>
<Description>First
second</Description>
<BimSnippet SnippetType="JSON"><Reference>snippet.json</Reference><ReferenceSchema>schema</ReferenceSchema></BimSnippet>
${inList("DocumentReferences", `<DocumentReference Guid="${guid(5)}">${target}<Description>Rules</Description></DocumentReference>`)}
${inList("RelatedTopics", `<RelatedTopic Guid="${guid(6)}"/>`)}
${isOld ? `</Topic>${discussion}` : `${discussion}</Topic>`}
</Markup>`,
    [`${TOPIC}/v.bcfv`]: `<VisualizationInfo Guid="${VIEWPOINT}">
<Components>${isOld ? hints : ""}<Selection>${component}</Selection>
<Visibility DefaultVisibility="false">${isOld ? "" : hints}<Exceptions>${component}</Exceptions></Visibility>
<Coloring><Color Color="FF00AA">${inList("Components", component)}</Color></Coloring></Components>
<PerspectiveCamera>${point("CameraViewPoint", 1.5, -2, 3)}${point("CameraDirection", 0, 1, 0)}${point("CameraUpVector", 0, 0, 1)}
<FieldOfView>50</FieldOfView>${isOld ? "" : "<AspectRatio>1.5</AspectRatio>"}</PerspectiveCamera>
<Lines><Line>${point("StartPoint", 0, 0, 0)}${point("EndPoint", 1, 1e-7, 1)}</Line></Lines>
<ClippingPlanes><ClippingPlane>${point("Location", 0, 0, 2)}${point("Direction", 0, 0, 1)}</ClippingPlane></ClippingPlanes>
${inList("Bitmaps", `<Bitmap>${isOld ? "<Bitmap>PNG</Bitmap>" : "<Format>png</Format>"}<Reference>b.png</Reference>${point("Location", 1, 1, 1)}${point("Normal", 0, 1, 0)}${point("Up", 0, 0, 1)}<Height>2</Height></Bitmap>`)}
</VisualizationInfo>`,
    [`${TOPIC}/s.png`]: PNG,
    [`${TOPIC}/b.png`]: Buffer.concat([PNG, PNG]),
    [`${TOPIC}/snippet.json`]: "{}",
    [`${TOPIC}/vendor/state.bin`]: "theirs",
    "readme.txt": "from the top",
  };
}

/** With texts of every markup replaced. Each must be there. */
export function edited(files: Files, ...edits: [string | RegExp, string][]): Files {
  const result = { ...files };
  for (const name of Object.keys(files).filter((each) => each.endsWith("markup.bcf"))) {
    for (const [from, to] of edits) {
      const before = Buffer.from(result[name]).toString();
      result[name] = before.replace(from, to);
      if (result[name] === before) throw new Error(`${name} has no ${from}`);
    }
  }
  return result;
}
