/** Text from the code, such as `<out>` in a description, must not read as markup. */
export function prose(text: string): string {
  return text.replace(/[<*]/g, "\\$&");
}

export function sentence(text: string): string {
  return prose(text.charAt(0).toUpperCase() + text.slice(1)).replace(/[^.]$/, "$&.");
}

export function code(text: string): string {
  return `\`${text}\``;
}

/** Leaves out the columns that are empty in every row, and is empty without rows. */
export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  if (rows.length === 0) return "";
  const used = [...head.keys()].filter((column) => rows.some((row) => row[column]));
  const line = (cells: readonly string[]): string =>
    `| ${used.map((column) => cells[column].replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(head), `|${"---|".repeat(used.length)}`, ...rows.map(line)].join("\n");
}

export function page(blocks: readonly string[]): string {
  return `${["<!-- Written by `npm run reference`. Edit the code, and run that again. -->", ...blocks].filter(Boolean).join("\n\n")}\n`;
}
