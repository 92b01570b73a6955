export const Tree = (): null => null;
