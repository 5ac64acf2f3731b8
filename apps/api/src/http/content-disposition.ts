const percentEncoded = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;

/** RFC 6266, for a name that holds users' text: no folder, no quote or control character, and no hidden file. */
export function contentDisposition(disposition: 'attachment' | 'inline', fileName: string): string {
  const name = fileName.replace(/[\p{C}/\\:*?"<>|]/gu, '_').replace(/^[.\s=+@-]/, '_');
  const ascii = name.replace(/[^\w .()-]/gu, '_');
  const header = `${disposition}; filename="${ascii}"`;
  if (ascii === name) return header;
  return `${header}; filename*=UTF-8''${encodeURIComponent(name).replace(/['()]/g, percentEncoded)}`;
}
