import { expect, test } from "vitest";
import { edit } from "../support/editor.ts";
import { guid, smallModel } from "../support/models/small-model.ts";

const [FIRST, SECOND] = ["first", "second"].map(guid);

test.each(["IFC2X3", "IFC4"] as const)(
  "a standard wall of %s takes a layer set through a usage like its last",
  (schema) => {
    const more = (count: number) => (schema === "IFC4" ? ",$".repeat(count) : "");
    const model = edit(
      smallModel(schema, [
        `#200=IFCWALLSTANDARDCASE('${FIRST}',#5,'First',$,$,$,$,$${more(1)});`,
        `#201=IFCWALLSTANDARDCASE('${SECOND}',#5,'Second',$,$,$,$,$${more(1)});`,
        `#202=IFCMATERIALLAYER(#120,0.2,$${more(4)});`,
        `#203=IFCMATERIALLAYERSET((#202),'Old'${more(1)});`,
        `#204=IFCMATERIALLAYER(#120,0.2,$${more(4)});`,
        `#205=IFCMATERIALLAYERSET((#204),'New'${more(1)});`,
        `#206=IFCMATERIALLAYERSETUSAGE(#203,.AXIS2.,.NEGATIVE.,0.1${more(1)});`,
        `#207=IFCRELASSOCIATESMATERIAL('${guid("layers")}',#5,$,$,(#200,#201),#206);`,
      ]),
    );
    const usageOf = (key: string) => model.state.entity(model.state.entity(key).material).attributes;
    const before = usageOf(FIRST);
    model.commit([{ op: "assign", id: FIRST, material: "#205" }]);
    expect([usageOf(FIRST), usageOf(SECOND)]).toEqual([{ ...before, ForLayerSet: { ref: "#205" } }, before]);
  },
);
