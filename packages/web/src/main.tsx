import "./styles/base.css";
import { render } from "preact";
import { startSession } from "./app/sign-in.ts";
import { App } from "./app.tsx";
import { language } from "./i18n/language.ts";

language.subscribe((chosen) => {
  document.documentElement.lang = chosen === "zh" ? "zh-Hans" : "en";
});
startSession();
render(<App />, document.body);
