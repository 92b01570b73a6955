import { join } from "node:path";
import type { Browser, BrowserContext, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, inject } from "vitest";
import type { Role } from "#protocol";
import { EDITOR_FOLDER } from "../../packages/cli/src/installation.ts";
import { bundleEditor } from "../../scripts/bundle.mjs";
import { launchChromium } from "./chromium.ts";
import { startServer, type TestServer } from "./server.ts";

const PATIENCE_MS = 30_000;

/** For `expect.poll`, whose own second is too short on a busy machine. */
export const PATIENTLY = { timeout: PATIENCE_MS };

interface PageOptions extends BrowserContextOptions {
  user?: string;
  role?: Role;
  /** In place of a new one for the user and role; null for none. */
  token?: string | null;
  /** The route to open: by default "/models/example". */
  path?: string;
  webgl?: boolean;
  /** Another page's, for a second tab with the same storage. */
  context?: BrowserContext;
}

type ServerOptions = Parameters<typeof startServer>[0];

/**
 * Call at the top of a test file, and `await editor.open({ user, role })` in a test. The server has the model "example".
 * A test fails on a page error, a CSP violation or a request to another host, and its pages are closed after it.
 */
export function useEditor(options: ServerOptions = {}): TestEditor {
  const editor = new TestEditor();
  beforeAll(() => editor.start(options));
  afterEach(async () => {
    await editor.closePages();
    expect(editor.faults.splice(0)).toEqual([]);
  });
  afterAll(() => editor.stop());
  return editor;
}

let bundled: Promise<void> | undefined;

/** `npm test` has just built the editor. Under vitest alone that build may be stale, so a worker makes its own. */
async function builtEditor(): Promise<string> {
  if (process.env.npm_lifecycle_event === "test") return EDITOR_FOLDER;
  const folder = join(inject("runFolder"), `editor-${process.pid}`);
  bundled ??= bundleEditor(folder);
  await bundled;
  return folder;
}

export class TestEditor {
  server!: TestServer;
  browser!: Browser;
  readonly faults: string[] = [];

  async start(options: ServerOptions = {}): Promise<this> {
    this.server = await startServer({ editorFolder: await builtEditor(), ...options });
    await this.server.importModel("example");
    this.browser = await launchChromium();
    return this;
  }

  /** A page in a browser profile of its own. */
  async open(options: PageOptions = {}): Promise<Page> {
    const { user = "ana", role = "editor", token, path = "/models/example", webgl = false, context, ...rest } = options;
    const page = await (context ?? (await this.newContext(rest))).newPage();
    await page.addInitScript(webgl ? WITHOUT_SMOOTHING : WITHOUT_WEBGL);
    const secret = token === undefined ? (await this.server.makeToken(user, role)).token : token;
    const fragment = secret === null ? path : new URLSearchParams({ token: secret, path });
    await page.goto(`${this.server.url}/#${fragment}`);
    return page;
  }

  async closePages(): Promise<void> {
    await Promise.all(this.browser?.contexts().map((context) => context.close()) ?? []);
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    await this.server?.stop();
  }

  private async newContext(options: BrowserContextOptions): Promise<BrowserContext> {
    const context = await this.browser.newContext({
      viewport: { width: 1440, height: 900 },
      locale: "en-GB",
      ...options,
    });
    context.setDefaultTimeout(PATIENCE_MS);
    context.on("weberror", (fault) => this.faults.push(`Page error: ${fault.error().stack}`));
    context.on("console", (message) => {
      if (/Content.Security.Policy/i.test(message.text())) this.faults.push(message.text());
    });
    context.on("request", (request) => {
      if (new URL(request.url()).origin !== this.server.url) this.faults.push(`Request to ${request.url()}`);
    });
    await context.addInitScript(REPORT_VIOLATIONS);
    await context.addInitScript(REMEMBER_TOASTS);
    return context;
  }
}

/** Waits for a toast to have shown. It stays for only seconds, which a busy machine can let pass between two looks. */
export function toasted(page: Page, text: string): Promise<void> {
  return expect.poll(() => page.evaluate<string>("[...toastsShown].join()"), PATIENTLY).toContain(text);
}

const REMEMBER_TOASTS = `globalThis.toastsShown = new Set();
const toasts = document.getElementsByClassName("toast");
new MutationObserver(() => {
  for (const toast of toasts) toastsShown.add(toast.textContent);
}).observe(document, { childList: true, subtree: true });`;

const REPORT_VIOLATIONS = `addEventListener("securitypolicyviolation", (event) =>
  console.error("Content-Security-Policy:", event.violatedDirective, event.blockedURI, event.sourceFile))`;

/** In software, smoothing the edges costs more than the picture. */
const WITHOUT_SMOOTHING = `{
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (kind, options) {
    return getContext.call(this, kind, { ...options, antialias: false });
  };
}`;

const WITHOUT_WEBGL = `for (const { prototype } of [HTMLCanvasElement, OffscreenCanvas]) {
  const { getContext } = prototype;
  prototype.getContext = function (kind, ...rest) {
    return kind.includes("webgl") ? null : getContext.call(this, kind, ...rest);
  };
}`;
