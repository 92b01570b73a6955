import type { Diff, Entity, NamedRevision } from "#protocol";
import type { Output } from "../../output.ts";
import { modelPath, Remote, type RemoteOptions, segment } from "../../remote/remote.ts";
import { describeDifference, entityHeading } from "../../reports/differences.ts";
import { table } from "../../reports/text-table.ts";
import { headings } from "../../texts/headings.ts";
import { t } from "../../texts/history.ts";

export async function showDiff(
  model: string,
  from: string,
  to: string | undefined,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  const pages = await new Remote(options).pages<Diff>(`${modelPath(model)}/diff`, { from, to, limit: "10000" });
  const page = pages[pages.length - 1];
  const changes = pages.flatMap((each) => each.changes);
  output.result({ from: page.from, to: page.to, changes }, [
    ...changes.flatMap(describeDifference),
    t("changesBetween", { n: changes.length, from: page.from, to: page.to }),
  ]);
}

export async function showEntity(
  model: string,
  key: string,
  options: RemoteOptions & { readonly at?: string },
  output: Output,
): Promise<void> {
  const path = `${modelPath(model)}/entities/${segment(key)}`;
  const entity = await new Remote(options).json<Entity>("GET", path, { query: { at: options.at } });
  const { attributes, properties, container, definedBy, material } = entity;
  const values = [
    ...Object.entries({ ...attributes, container, definedBy, material }),
    ...Object.entries(properties).flatMap(([set, own]) =>
      Object.entries(own).map(([name, value]) => [`${set}.${name}`, value] as const),
    ),
  ];
  output.result(entity, [
    entityHeading(entity.type, attributes.Name, entity.key),
    ...values.filter(([, value]) => value !== null).map(([name, value]) => `  ${name}: ${JSON.stringify(value)}`),
  ]);
}

export async function addName(
  model: string,
  name: string,
  revision: string | undefined,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  const body = JSON.stringify({ revision });
  const named = await new Remote(options).json<NamedRevision>("PUT", namePath(model, name), { body });
  output.result(named, [t("named", { revision: named.revision, model, name: named.name })]);
}

export async function listNames(model: string, options: RemoteOptions, output: Output): Promise<void> {
  const names = await new Remote(options).list<NamedRevision>("names", {}, modelPath(model));
  const rows = names.map(({ name, revision, user }) => [name, String(revision), user]);
  output.result({ names }, table([headings("NAME", "REVISION", "NAMED BY"), ...rows]));
}

export async function removeName(model: string, name: string, options: RemoteOptions, output: Output): Promise<void> {
  await new Remote(options).delete(namePath(model, name));
  output.result({ removed: name }, [t("nameRemoved", { name })]);
}

const namePath = (model: string, name: string): string => `${modelPath(model)}/names/${segment(name)}`;
