import "./styles/base.css";
import { render } from "preact";
import { App } from "./app/app.tsx";
import { startSession } from "./app/sign-in.ts";
import { language } from "./i18n/language.ts";

language.subscribe((chosen) => {
  document.documentElement.lang = chosen === "zh" ? "zh-Hans" : "en";
});
startSession();
render(<App />, document.body);
