export const People = (): null => null;
