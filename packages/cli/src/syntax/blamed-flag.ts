import type { Command } from "commander";

const PLACE = /^(?:body|query)((?:\.\w+|\[\d+\])+)(?=[:：])/;

/** The server names a place in the request, such as `body.write[0].models`. The user is told the flag that filled it. */
export function blameFlag(detail: string, command: Command): string {
  const [place, path] = PLACE.exec(detail) ?? [];
  if (!place) return detail;
  const given = command.options.filter((option) => command.getOptionValueSource(option.attributeName()) === "cli");
  for (const { 0: step, 1: name, index } of path.matchAll(/\.(\w+)/g)) {
    const flag = given.find((option) => option.attributeName() === name)?.long;
    // A flag that holds JSON needs the rest of the path. A place in a plain list would only puzzle.
    const within = path.slice(index + step.length).replace(/^\[\d+\]$/, "");
    if (flag) return flag + within + detail.slice(place.length);
  }
  return detail;
}
