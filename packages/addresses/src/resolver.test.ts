import { expect, onTestFinished, test, vi } from "vitest";
import { rationed } from "./resolver.ts";

test("names that hang share a lookup, then take turns, and are forgiven once they answer", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "performance"] });
  onTestFinished(() => void vi.useRealTimers());
  const hanging = new Set(["a", "b"]);
  const asked = [];
  const resolve = rationed(async (host) => {
    asked.push(host);
    if (hanging.has(host)) await new Promise((_, fail) => setTimeout(fail, 10_000, new Error("EAI_AGAIN")));
    return ["192.0.2.1"];
  });
  const ask = async (hosts: string, ms: number) => {
    void Promise.allSettled([...hosts].map(resolve));
    await vi.advanceTimersByTimeAsync(ms);
    return asked.splice(0).sort().join("");
  };
  expect(await ask("aaabb", 10_000)).toBe("ab");
  expect(await ask("abc", 1)).toBe("ac");
  hanging.delete("b");
  expect(await ask("", 10_000)).toBe("b");
  expect(await ask("ab", 1)).toBe("ab");
  expect(await resolve("b")).toEqual(["192.0.2.1"]);
});
