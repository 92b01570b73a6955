import { defineConfig } from "vitest/config";

const conditions = ["ifcsync-source", "node"];
const settings = { resolve: { conditions }, ssr: { resolve: { conditions } } };

export default defineConfig({
  test: {
    projects: [
      {
        ...settings,
        test: {
          name: "product",
          include: ["{packages,services,test}/**/*.test.ts"],
          exclude: ["test/shared/**"],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      {
        ...settings,
        test: { name: "shared", include: ["test/shared/**/*.test.ts"], testTimeout: 900_000, hookTimeout: 900_000 },
      },
    ],
  },
});
