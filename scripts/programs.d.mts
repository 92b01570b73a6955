export function findProgram(name: string): string | undefined;
export function providePrograms(): void;
