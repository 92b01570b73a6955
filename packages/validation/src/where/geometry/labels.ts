/** The names that the schemas give to one rule of a class. */
export const labelsOf = (className: string, ...labels: string[]): string[] =>
  labels.map((label) => `${className}.${label}`);
