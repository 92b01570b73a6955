import { describe, expect, test } from "vitest";
import { readStep } from "../step/read.ts";
import { isIfcXml, xmlToStep } from "./read.ts";

const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const ADD2 = "http://www.buildingsmart-tech.org/ifcXML/IFC4/Add2";
const ifc4 = (body, namespace = ADD2) => `<ifcXML xmlns="${namespace}" ${XSI}>\n${body}\n</ifcXML>`;
const ifc2x3 = (body) =>
  `<ex:iso_10303_28 xmlns:ex="urn:iso.org:standard:10303:part(28):version(2):xmlschema:common" ${XSI}>
  <uos id="u" xmlns="http://www.iai-tech.org/ifcXML/IFC2x3/FINAL">${body}</uos></ex:iso_10303_28>`;
const convert = async (xml, options = {}) =>
  Buffer.from(await xmlToStep(typeof xml === "string" ? Buffer.from(xml) : xml, { maxBytes: 2 ** 26, ...options }));
const lines = async (xml, options?) => `${await convert(xml, options)}`.split("\n").filter((line) => line[0] === "#");
const refusal = (xml, options?) => convert(xml, options).then(String, ({ problem }) => problem);

test.each([
  ["http://www.buildingsmart-tech.org/ifcXML/IFC4/final", "IFC4"],
  ["http://www.buildingsmart-tech.org/ifcXML/IFC4/Add1", "IFC4"],
  [ADD2, "IFC4"],
  ["http://www.buildingsmart-tech.org/ifc/IFC4/Add2TC1", "IFC4"],
  ["https://standards.buildingsmart.org/IFC/RELEASE/IFC4/ADD2_TC1/XML/IFC4.xsd", "IFC4"],
  ["https://standards.buildingsmart.org/IFC/RELEASE/IFC4/3/ADD2", "IFC4X3_ADD2"],
  ["https://standards.buildingsmart.org/IFC/RELEASE/IFC4x3/ADD2", "IFC4X3_ADD2"],
])("the namespace %s is %s", async (namespace, schema) => {
  expect(readStep(await convert(ifc4('<IfcMaterial Name="a"/>', namespace))).schemaName).toBe(schema);
});

test("the header is kept", async () => {
  const header = "<header><name>a</name><author>b</author><documentation>ViewDefinition [c]</documentation></header>";
  const [description, name] = readStep(await convert(ifc4(header))).header;
  expect(description.args[0]).toEqual(["ViewDefinition [c]"]);
  expect(name.args.slice(0, 3)).toEqual(["a", "", ["b"]]);
});

test("numbered ids are kept, others come after them, and a reference may come first", async () => {
  const xml = ifc4(`<IfcAxis2Placement3D><Location ref="i70" xsi:nil="true"/><Axis href="#up"/>
    <RefDirection><!-- none --></RefDirection></IfcAxis2Placement3D>
    <IfcDirection id="up" DirectionRatios="0 -.5 1e-3"/><IfcCartesianPoint id="i70" Coordinates="1 2.50"/>`);
  expect(await lines(xml)).toEqual([
    "#73=IFCDIRECTION($);",
    "#71=IFCAXIS2PLACEMENT3D(#70,#72,#73);",
    "#72=IFCDIRECTION((0.,-0.5,1.E-3));",
    "#70=IFCCARTESIANPOINT((1.,2.50));",
  ]);
});

test("an inverse sets the attribute that it stands for, on a nested instance or on one defined elsewhere", async () => {
  const defined = '<IsDefinedBy><IfcRelDefinesByProperties ref="i4" xsi:nil="true"/></IsDefinedBy>';
  const xml = ifc4(`<IfcWall id="i1">${defined}<HasOpenings id="i2" Name="v"/></IfcWall>
    <IfcRelDefinesByProperties id="i4"/>
    <IfcWall id="i3">${defined}<IsDecomposedBy><IfcRelAggregates id="i5"/></IsDecomposedBy></IfcWall>`);
  expect((await lines(xml)).filter((line) => line.includes("IFCREL"))).toEqual([
    "#2=IFCRELVOIDSELEMENT($,$,'v',$,#1,$);",
    "#4=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1,#3),$);",
    "#5=IFCRELAGGREGATES($,$,$,$,#3,$);",
  ]);
});

const property = (value) => `<IfcPropertySingleValue><NominalValue>${value}</NominalValue></IfcPropertySingleValue>`;
const load = (pos) => `<IfcLengthMeasure-wrapper pos="${pos}">${pos.replace(" ", "")}</IfcLengthMeasure-wrapper>`;
const seq = (row) => `<Seq-IfcPositiveInteger-wrapper>${row}</Seq-IfcPositiveInteger-wrapper>`;

test.each([
  [property("<IfcLabel-wrapper> a'&amp;<![CDATA[<é]]> </IfcLabel-wrapper>"), "IFCLABEL(' a''&<\\X2\\00E9\\X0\\ ')"],
  [property("<IfcLabel-wrapper/>"), "IFCLABEL('')"],
  [property("<IfcLogical-wrapper>unknown</IfcLogical-wrapper>"), "IFCLOGICAL(.U.)"],
  [property("<IfcReal-wrapper>1,5</IfcReal-wrapper>"), "IFCREAL('1,5')"],
  [property("<IfcComplexNumber-wrapper>1 2</IfcComplexNumber-wrapper>"), "IFCCOMPLEXNUMBER((1.,2.))"],
  [property('<IfcBinary-wrapper extraBits="3">A8</IfcBinary-wrapper>'), 'IFCBINARY("315")'],
  ['<IfcSIUnit UnitType="lengthunit" Name="metre"/>', "IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)"],
  ['<IfcCartesianPointList3D CoordList="1 2 3 4 5 6"/>', "(((1.,2.,3.),(4.,5.,6.)))"],
  [
    `<IfcIndexedPolygonalFaceWithVoids><InnerCoordIndices>${seq("1 2 3")}${seq("4 5 6 7")}</InnerCoordIndices></IfcIndexedPolygonalFaceWithVoids>`,
    "((1,2,3),(4,5,6,7))",
  ],
  [
    `<IfcStructuralLoadConfiguration><Locations>${["2 1", "1 2", "1 1"].map(load).join("")}</Locations></IfcStructuralLoadConfiguration>`,
    "((11.,12.),(21.))",
  ],
])("%s has the value %s", async (xml, step) => {
  expect((await lines(ifc4(xml)))[0]).toContain(step);
});

test("the IFC2X3 dialect", async () => {
  const xml = ifc2x3(`<IfcAxis2Placement2D id="i1"><Location><IfcCartesianPoint id="i2"><Coordinates ex:cType="list">
    <IfcLengthMeasure pos="1">2</IfcLengthMeasure><IfcLengthMeasure pos="0">1</IfcLengthMeasure>
    </Coordinates></IfcCartesianPoint></Location><RefDirection/></IfcAxis2Placement2D>
    ${property("<IfcBoolean>true</IfcBoolean>")}`);
  expect(await lines(xml)).toEqual([
    "#2=IFCCARTESIANPOINT((1.,2.));",
    "#1=IFCAXIS2PLACEMENT2D(#2,$);",
    "#3=IFCPROPERTYSINGLEVALUE($,$,IFCBOOLEAN(.T.),$);",
  ]);
});

test("what ISO 10303-28 says about the schema is passed over", async () => {
  const about = '<ex:express id="e" schema_name="IFC2X3"/><ex:schema_population governing_schema="e"/><uos';
  const xml = ifc2x3('<IfcMaterial id="i1"><Name ex:attributeType="explicit">a</Name></IfcMaterial>');
  expect(await lines(xml.replace("<uos", about))).toEqual(["#1=IFCMATERIAL('a');"]);
});

test("a header's fields may be attributes", async () => {
  const step = await convert(ifc4('<header name="a.ifc" author="Li"><organization>Co</organization></header>'));
  expect(String(step)).toContain("FILE_NAME('a.ifc','',('Li'),('Co'),");
});

test("a value given for a derived attribute is derived all the same", async () => {
  const xml = ifc4('<IfcGeometricRepresentationSubContext CoordinateSpaceDimension="0" TargetView="model_view"/>');
  expect(await lines(xml)).toEqual(["#1=IFCGEOMETRICREPRESENTATIONSUBCONTEXT($,$,*,*,*,*,$,$,.MODEL_VIEW.,$);"]);
});

describe("encodings", () => {
  const text = (encoding, name = "墙") =>
    `<?xml version="1.0" encoding="${encoding}"?>\n<!-- a -->${ifc4(`<IfcMaterial Name="${name}"/>`)}`;
  const expected = ["#1=IFCMATERIAL('\\X2\\5899\\X0\\',$,$);"];

  test.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text("utf-8")}`)],
    ["blank lines first", Buffer.from(`\r\n\r\n${text("utf-8")}`)],
    ["UTF-8 that claims UTF-16", Buffer.from(text("utf-16"))],
    ["UTF-16LE", Buffer.from(`\ufeff${text("utf-8")}`, "utf16le")],
    ["UTF-16BE without a mark", Buffer.from(text("utf-16"), "utf16le").swap16()],
    ["GBK", Buffer.from(text("GB2312", "\xc7\xbd"), "latin1")],
  ])("%s, whole or a byte at a time", async (_, bytes) => {
    async function* trickle() {
      for (const byte of bytes) yield Uint8Array.of(byte);
    }
    expect(isIfcXml(bytes)).toBe(true);
    expect(await lines(bytes)).toEqual(expected);
    expect(await lines(trickle())).toEqual(expected);
  });

  test.each(["ISO-8859-1", "GB2312"])("UTF-8 is recognised under a declaration of %s", async (declared) => {
    expect(await lines(text(declared))).toEqual(expected);
  });

  test("a wrong declaration is refused with the line, and can be overruled", async () => {
    const bytes = Buffer.from(text("utf-8", "\xc7\xbd\xc7"), "latin1");
    expect(await refusal(bytes)).toMatchObject({ line: 3, detail: expect.stringContaining("not valid utf-8") });
    expect(await lines(Buffer.from(text("utf-8", "\xc7\xbd"), "latin1"), { encoding: "gbk" })).toEqual(expected);
  });
});

test("other files are not ifcXML", () => {
  for (const text of ["", "ISO-10303-21;/* <ifcXML> */", "<ids><ifcXML/></ids>", "<!DOCTYPE html><html>"]) {
    expect(isIfcXml(Buffer.from(text))).toBe(false);
  }
});

test.each([
  ["an unknown class", ifc4("<IfcWal/>"), "IFC4 has no class IfcWal"],
  ["an unknown attribute", ifc4('<IfcWall Colour="red"/>'), "IfcWall has no attribute Colour"],
  ["a value given twice", ifc4('<IfcWall Name="a"><Name>b</Name></IfcWall>'), "given twice"],
  ["stray text", ifc4("<IfcWall>a</IfcWall>"), 'cannot hold the text "a"'],
  ["two values for one", ifc4(property("<IfcLabel-wrapper/><IfcLabel-wrapper/>")), "holds 2 values"],
  ["a reference to another file", ifc4('<IfcWall href="other.xml#i1"/>'), "outside the file"],
  ["an inverse to nothing", ifc4('<IfcWall><HasOpenings ref="i9"/></IfcWall>'), "does not define"],
  [
    "an inverse that contradicts",
    ifc4('<IfcWall><HasOpenings><RelatingBuildingElement ref="i9"/></HasOpenings></IfcWall>'),
    "is another",
  ],
  ["an unknown schema", `\n${ifc4("", "http://www.buildingsmart-tech.org/ifc/IFC4x4")}`, "names no IFC2X3"],
  ["broken XML", ifc4("<IfcWall Name=a/>"), "not well-formed"],
  ["a truncated file", ifc4("<IfcWall/>").slice(0, -12), "truncated"],
  ["an external entity", `\n<!DOCTYPE ifcXML [<!ENTITY a SYSTEM "a.txt">]>${ifc4("&a;")}`, "DOCTYPE"],
  ["nested entities", `\n<!DOCTYPE x [<!ENTITY a "a"><!ENTITY b "&a;&a;">]>${ifc4("&b;")}`, "DOCTYPE"],
])("%s is refused with its line", async (_, xml, cause) => {
  expect(isIfcXml(Buffer.from(xml))).toBe(true);
  expect(await refusal(xml)).toMatchObject({
    code: "unreadable-file",
    line: 2,
    detail: expect.stringContaining(cause),
  });
});

test("nesting and size past their limits are refused before the rest is read", async () => {
  async function* endless(piece) {
    yield Buffer.from(`<ifcXML xmlns="${ADD2}"><IfcReference>`);
    for (;;) yield Buffer.from(piece.repeat(100));
  }
  const tooLarge = (cause) => ({ code: "too-large", detail: expect.stringContaining(cause) });
  expect(await refusal(endless("<InnerReference>"))).toMatchObject(tooLarge("more than 1000 deep"));
  expect(await refusal(endless(" "), { maxBytes: 5000 })).toMatchObject(tooLarge("5000 bytes"));
  const deep = `<IfcReference>${"<InnerReference>".repeat(998)}${"</InnerReference>".repeat(998)}</IfcReference>`;
  expect(await lines(ifc4(deep))).toHaveLength(999);
});
