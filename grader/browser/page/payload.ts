// Reads what `packed` in runtime.py wrote, and turns bytes into base64 and back.

export type Bytes = Uint8Array<ArrayBuffer>;
export type Files = Map<string, Bytes>;
const NEWLINE = 10;

export function fromBase64(text: string): Bytes {
  const native = (Uint8Array as { fromBase64?: (text: string) => Bytes }).fromBase64;
  return native ? native(text) : fromLatin1(atob(text));
}

export function fromLatin1(text: string): Bytes {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

export function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

export async function unpack(text: string): Promise<Files> {
  const stream = new Blob([fromBase64(text)]).stream().pipeThrough(new DecompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  let at = bytes.indexOf(NEWLINE) + 1;
  const index: [string, number][] = JSON.parse(new TextDecoder().decode(bytes.subarray(0, at)));
  const files: Files = new Map();
  for (const [name, size] of index) {
    files.set(name, bytes.subarray(at, at + size));
    at += size;
  }
  return files;
}
