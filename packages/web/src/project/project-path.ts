/** Each of `more` is one segment of the address. */
export function projectPath(project: string, ...more: string[]): string {
  return `/v1/projects/${[project, ...more].map(encodeURIComponent).join("/")}`;
}
