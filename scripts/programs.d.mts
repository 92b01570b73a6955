export function findProgram(name: string): string | undefined;
export function programEnvironment(name: string, path?: string): Record<string, string>;
export function providePrograms(): void;
