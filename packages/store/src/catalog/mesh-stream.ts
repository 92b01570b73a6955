const PREFIX = "meshes-";

/** Holds the meshes of a model and its branches. They are derived, so a backup leaves them out. */
export const streamOfMeshes = (modelId: string): string => PREFIX + modelId;

export const isMeshStream = (stream: string): boolean => stream.startsWith(PREFIX);
