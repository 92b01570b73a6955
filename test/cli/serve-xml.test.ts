import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { Cli, scratchFolder } from "../support/cli.ts";
import { guid } from "../support/models/small-model.ts";

test("serve decodes a packed ifcXML file as told, and knows it at the next start", async () => {
  const cwd = scratchFolder();
  const xml = `<ifcXML xmlns="http://www.buildingsmart-tech.org/ifcXML/IFC4/final">
    <IfcSlab id="i1" GlobalId="${guid("slab")}" Name="\xcf\xee\xeb"/></ifcXML>`;
  writeFileSync(join(cwd, "floor.ifcxml.gz"), gzipSync(Buffer.from(xml, "latin1")));
  const token = "a-token-for-this-test-alone-0123456789";

  for (const imported of [["floor"], []]) {
    const args = ["serve", "floor.ifcxml.gz", "--encoding", "windows-1251", "--port", "0", "--json"];
    const cli = new Cli(args, { cwd, env: { IFCSYNC_TOKEN: token } });
    await cli.printed(/"url".*\n/);
    const started = JSON.parse(cli.stdout);
    expect(started).toMatchObject({ imported, models: ["floor"] });
    const slab = await fetch(`${started.url}/v1/models/floor/entities/${encodeURIComponent(guid("slab"))}`, {
      headers: { authorization: `Bearer ${token}` },
    });
    expect(await slab.json()).toMatchObject({ attributes: { Name: "Пол" } });
    await cli.stop();
  }
}, 120_000);
