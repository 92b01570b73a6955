import { expect, test } from "vitest";
import { readExpress } from "./express.ts";

test("declarations are read, and of rules only the labels", () => {
  const table = readExpress(`(* ENTITY IfcRemark; END_ENTITY; *)
    TYPE IfcCode = STRING(4) FIXED; WHERE Known : SELF IN ['a;b']; END_TYPE;
    ENTITY IfcShelf ABSTRACT SUPERTYPE OF (ONEOF (IfcRack));
      Code : OPTIONAL IfcCode;
      Slots : LIST [1:?] OF UNIQUE ARRAY [0:2] OF REAL;
     INVERSE Holder : IfcRack FOR Shelves;
     UNIQUE UR1 : Code, Slots;
    END_ENTITY;
    ENTITY IfcRack SUBTYPE OF (IfcShelf);
     DERIVE SELF\\IfcShelf.Code : IfcCode := 'rack';
     WHERE Tall : TRUE;
    END_ENTITY;`);
  expect(table.types).toEqual([{ name: "IfcCode", is: "string(4) fixed", rules: ["Known"] }]);
  expect(table.classes).toEqual([
    { name: "IfcRack", parent: "IfcShelf", derived: ["Code"], rules: ["Tall"] },
    {
      name: "IfcShelf",
      abstract: true,
      attributes: [
        ["Code", "IfcCode", "optional"],
        ["Slots", ["list", 1, null, ["array", 3, 3, "real"], "unique"]],
      ],
      inverses: [["Holder", "IfcRack", "Shelves", 1, 1]],
      uniques: [["UR1", "Code", "Slots"]],
    },
  ]);
});

test("what cannot be read is named, not skipped", () => {
  expect(() => readExpress("ENTITY IfcShelf; Left, Right : REAL; END_ENTITY;")).toThrow("Left, Right : REAL");
  expect(() => readExpress("ISO-10303-21;")).toThrow("not an EXPRESS schema");
});
