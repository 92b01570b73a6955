export type PythonEnvironment = "client" | "pycrdt";
export function findPython(name: PythonEnvironment): string | undefined;
export function providePython(names?: PythonEnvironment[]): Promise<void>;
