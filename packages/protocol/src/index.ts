export * from "./commit.ts";
export * from "./document.ts";
export * from "./entity.ts";
export * from "./http.ts";
export * from "./ops.ts";
export * from "./problem.ts";
export * from "./socket.ts";
export * from "./value.ts";
