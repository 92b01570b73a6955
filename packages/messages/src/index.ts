export { translateAnswer } from "./answers.ts";
export { LANGUAGES, type Language } from "./catalogue.ts";
export { type Message, Recogniser } from "./recogniser.ts";
export { inLanguage, MESSAGES, recognise, translate, translateTitle } from "./translate.ts";
