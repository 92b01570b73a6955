export function bundleEditor(folder: string): Promise<void>;
