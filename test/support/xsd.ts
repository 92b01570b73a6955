import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { memoryPages, validateXML } from "xmllint-wasm";

const IMPORTED = /(<\w+:(?:import|include|redefine)\b[^>]*schemaLocation=")(?:[^"]*\/)?([^"/]+)"/g;

/** What libxml2 finds wrong with one document or several. Schemas that the XSD imports are taken from its folder. */
export async function xsdErrors(
  xml: string | Uint8Array | (string | Uint8Array)[],
  xsdPath: string,
): Promise<string[]> {
  const xsd = readFileSync(xsdPath, "utf8");
  const { valid, errors, rawOutput } = await validateXML({
    xml: [xml].flat().map((contents, at) => ({ fileName: `${at}.xml`, contents })),
    schema: { fileName: "main.xsd", contents: xsd.replace(IMPORTED, '$1$2"') },
    preload: [...xsd.matchAll(IMPORTED)].map(([, , fileName]) => ({
      fileName,
      contents: readFileSync(join(dirname(xsdPath), fileName), "utf8"),
    })),
    maxMemoryPages: 2 * memoryPages.GiB,
  });
  if (valid) return [];
  return errors.length > 0 ? errors.map(({ rawMessage }) => rawMessage) : [rawOutput];
}
