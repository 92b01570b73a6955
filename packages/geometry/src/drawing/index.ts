// Apart from #geometry, which the browser loads too, since a PNG is packed by Node.
export { type DrawnBody, type DrawnPart, drawnBody, pinOf } from "./drawn-body.ts";
export { frameView } from "./frame-view.ts";
export { drawView, type Subject, subjectOf } from "./picture.ts";
