export const ConnectionStatus = (): null => null;
