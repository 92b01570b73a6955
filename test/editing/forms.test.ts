import { afterAll, beforeAll, expect, it } from "vitest";
import { exampleBuilding } from "../support/models/building.ts";
import { startServer, type TestServer } from "../support/server.ts";

const WALL = "01BCGp0Yocu5MSarxaIOll";
let server: TestServer;
const get = async (path: string) => (await server.call("GET", `/v1/models/house${path}`)).body;
const named = <T extends { name: string }>(list: T[], name: string) => list.find((each) => each.name === name);

beforeAll(async () => {
  server = await startServer();
  const file = Buffer.from(exampleBuilding())
    .toString()
    .replace(".LENGTHUNIT.,$,", ".LENGTHUNIT.,.MILLI.,")
    .replace("IFCUNITASSIGNMENT((", "IFCUNITASSIGNMENT((#90005,")
    .replace(
      "#60=IFCQUANTITYLENGTH('Width',$,$,",
      `#90000=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);
#90001=IFCSIUNIT(*,.POWERUNIT.,$,.WATT.);
#90002=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.);
#90003=IFCDERIVEDUNITELEMENT(#90001,1);
#90004=IFCDERIVEDUNITELEMENT(#90002,-1);
#90006=IFCDERIVEDUNITELEMENT(#90000,-2);
#90005=IFCDERIVEDUNIT((#90003,#90006,#90004),.THERMALTRANSMITTANCEUNIT.,$);
#60=IFCQUANTITYLENGTH('Width',$,#90000,`,
    );
  await server.importModel("house", file);
});
afterAll(() => server.stop());

it("describes a class's attributes and the sets that apply to it", async () => {
  const wall = await get("/classes/ifcwall");
  expect(wall.lineage).toContain("IfcElement");
  expect(named(wall.attributes, "Description")).toMatchObject({ optional: true, form: { kind: "text" } });
  expect(named(wall.attributes, "PredefinedType")).toMatchObject({
    form: { items: expect.arrayContaining(["SHEAR"]) },
  });
  expect(named(wall.templates, "Pset_DoorCommon")).toBeUndefined();
  const { properties } = wall.templates.find(({ name }: { name: string }) => name === "Pset_WallCommon");
  expect(named(properties, "IsExternal")).toMatchObject({ form: { kind: "boolean" } });
  expect(named(properties, "Status")).toMatchObject({ form: { list: true, items: expect.arrayContaining(["NEW"]) } });
  expect(named((await get("/classes/IfcWallType")).templates, "Pset_WallCommon")).toBeDefined();
  expect(await get("/classes/IfcNothing")).toMatchObject({ status: 404, detail: 'IFC4 has no class "IfcNothing".' });
});

it("gives the model's units, and none that it lacks", async () => {
  const { forms, units } = await get("/value-types");
  expect(units).toMatchObject({
    IfcPositiveLengthMeasure: "mm",
    IfcAreaMeasure: "m²",
    IfcThermalTransmittanceMeasure: "W/(cm²·K)",
  });
  expect(units.IfcMassMeasure).toBeUndefined();
  expect(forms.IfcInteger.kind).toBe("integer");
});

it("gives a property's own unit", async () => {
  const { properties } = await get(`/entities/${WALL}/property-terms`);
  expect(properties).toEqual([{ pset: "3CZzpdF6iqJ9iMOPCStkNj", name: "Width", unit: "cm" }]);
});
