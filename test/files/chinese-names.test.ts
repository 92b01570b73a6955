import { expect, test, vi } from "vitest";
import { findSchema } from "#schema";
import table from "../../packages/web/src/i18n/chinese-names.json" with { type: "json" };
import { language } from "../../packages/web/src/i18n/language.ts";
import { attributeLabel, classLabel, propertyLabel, setLabel } from "../../packages/web/src/i18n/standard-names.ts";
import { readChineseNames } from "../../scripts/chinese-names-reading.ts";

test("names are read from tables and clauses, and garbled ones are left out", () => {
  const scan = [
    "| 1 | 墙 | IfcWall |",
    "<p>门 （IfcDoor）</p>\tENTITY",
    "墙体 (IfcWall)\tENTITY",
    "窗 (IfeWindow)\tENTITY",
    "梁l6c (IfcBeam)\tENTITY",
    "由面 (IfcSurface)\tENTITY",
    "| 对象定型 | IfcSlabType |",
    "| 属性集 | Pset_SlabCommon |",
    "1.2.3 柱 (IfcColumn) 宜包含预定义类型 (PredefinedType)、颜色 (Colr)。",
    "| 1 | 墙属性集 (Pset_Wall Common) | 防火等级 (FireRating) | P_SINGLEVALUE |",
    "| | | 厚度 (Thickness) | P_SINGLEVALUE |",
    "| 2 | 门属性集 (Pset_DoorCornmon) | 状态 (Status) | P_SINGLEVALUE |",
    "| 3 | 墙数量集 (Qto_WallBaseQuantities) | 长度 | Length | Q_LENGTH |",
  ];
  expect(readChineseNames([scan.join("\r\n")], ["由面"])).toEqual({
    classes: { IfcWall: "墙", IfcDoor: "门", IfcColumn: "柱" },
    attributes: { PredefinedType: "预定义类型" },
    sets: { Pset_WallCommon: "墙属性集", Qto_WallBaseQuantities: "墙数量集" },
    properties: { "Pset_WallCommon.FireRating": "防火等级", "Qto_WallBaseQuantities.Length": "长度" },
  });
});

test("the table names only what a schema has", () => {
  const schemas = [findSchema("IFC2X3"), findSchema("IFC4"), findSchema("IFC4").firstRelease(), findSchema("IFC4X3")];
  const unknown = (names: object, has) => Object.keys(names).filter((id) => !schemas.some((schema) => has(schema, id)));
  expect([
    ...unknown(table.classes, (schema, id) => schema.findClass(id)?.name === id),
    ...unknown(table.attributes, (schema, id) => schema.classes.some((each) => each.attribute(id))),
    ...unknown(table.sets, (schema, id) => schema.findTemplate(id)),
    ...unknown(table.properties, (schema, id) =>
      schema.findTemplate(id.split(".")[0])?.properties.has(id.split(".")[1]),
    ),
  ]).toEqual([]);
});

test("labels follow the language, and a name that the standard lacks stays as it is", async () => {
  const labels = () => [
    classLabel("IfcWall"),
    attributeLabel("PredefinedType"),
    setLabel("Qto_PileBaseQuantities"),
    propertyLabel("Qto_PileBaseQuantities", "Length"),
  ];
  language.value = "zh";
  await vi.waitFor(() => expect(labels()).toEqual(["墙", "预定义类型", "桩数量集", "长度"]));
  expect([classLabel("IfcRoad"), setLabel("constructor"), propertyLabel("Mine", "Length")]).toEqual([
    "IfcRoad",
    "constructor",
    "Length",
  ]);
  language.value = "en";
  expect(labels()).toEqual(["IfcWall", "PredefinedType", "Qto_PileBaseQuantities", "Length"]);
});
