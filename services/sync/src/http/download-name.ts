/** Without what any system reads as a path, or that hides the extension. */
export function fileName(model: string): string {
  return model.replace(/[\p{C}/\\:*?"<>|]|^\./gu, "_");
}

/** RFC 6266: a plain name for every client, and the exact one for those that read RFC 8187. */
export function attachment(name: string): string {
  const plain = name.replace(/[^\w .()-]/gu, "_");
  const exact = encodeURIComponent(name).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return `attachment; filename="${plain}"; filename*=UTF-8''${exact}`;
}
