import type { Difference } from "#protocol";

export const entityHeading = (type: string, name: unknown, key: string): string =>
  name ? `${type} ${JSON.stringify(name)} (${key})` : `${type} ${key}`;

export function describeDifference({ type, name, key, summary }: Difference): string[] {
  return [entityHeading(type, name, key), ...summary.map((words) => `  ${words}`)];
}
