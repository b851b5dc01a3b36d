// Decodes bytes as text. This is the only file that knows about encodings.
import { quote } from "../core/errors";
import { fileName } from "../core/files";
import { placeAt, refuse, type TextFile } from "./place";

export interface DecodedFile extends TextFile {
  /** Set when the encoding is a guess. It returns a note that says so, or refuses a guess that looks wrong. */
  readonly checkGuess?: () => string;
}

/** Text with anything but short runs of the letters and signs of western Europe is in some other code page. */
const NOT_WESTERN = /[^\0-\x7fÀ-ÏÑ-ÖØ-Üß-ïñ-öø-üœŒ€£°µ²±·×§©–—‘’“”…\xa0]|[^\0-\x7f]{3}|[ÂÃ][^\0-\x7f]/;

/** Decodes by the byte-order mark, else by `encoding`, else as UTF-8 or UTF-16, else guesses Windows-1252. */
export function decode(file: string, bytes: Uint8Array, encoding?: string): DecodedFile {
  const stated = markedEncoding(bytes) ?? encoding ?? evidentUtf16(bytes);
  const utf8 = new TextDecoder(stated).encoding === "utf-8" ? validUtf8(bytes) : undefined;
  const known = stated ?? (utf8 === undefined ? undefined : "utf-8");
  const decoder = new TextDecoder(known ?? "windows-1252");
  // Streaming avoids a shortcut in some versions of Node that takes Windows-1252 for Latin-1.
  const raw = utf8 ?? decoder.decode(bytes, { stream: true }) + decoder.decode();
  const decoded = { path: file, text: raw.includes("\r") ? raw.replace(/\r\n?/g, "\n") : raw };
  const { text } = decoded;

  if (!/\S/.test(text)) refuse(file, "the file is empty");
  const nul = text.indexOf("\0");
  if (nul >= 0) refuse(placeAt(decoded, nul), "there is a NUL character, so this is not plain text. Save it as UTF-8");
  const advice = 'Save the file as UTF-8, or name its encoding, as in { encoding: "windows-1250" }';
  const refuseAt = (at: number): never =>
    refuse(placeAt(decoded, at), `this is not ${known ?? "utf-8"} text. ${advice}`);
  if (known) {
    const damage = utf8 === undefined ? text.indexOf("\ufffd") : -1;
    return damage < 0 ? decoded : refuseAt(damage);
  }
  const checkGuess = (): string => {
    const odd = text.search(NOT_WESTERN);
    if (odd >= 0) refuseAt(odd);
    const at = text.search(/[^\0-\x7f]/);
    const sample = quote(text.slice(Math.max(at - 12, text.lastIndexOf("\n", at) + 1), at + 12).split("\n")[0]);
    return `${fileName(file)} is not UTF-8, and was read as Windows-1252. If ${sample} looks wrong, give its encoding.`;
  };
  return { ...decoded, checkGuess };
}

function markedEncoding([a, b, c]: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if (a === 0xff && b === 0xfe) return "utf-16le";
  return a === 0xfe && b === 0xff ? "utf-16be" : undefined;
}

/** UTF-16 with no byte-order mark shows itself by the zero byte beside each ASCII character. */
function evidentUtf16([a, b, c, d]: Uint8Array): string | undefined {
  if (a && b === 0 && c && d === 0) return "utf-16le";
  return a === 0 && b && c === 0 && d ? "utf-16be" : undefined;
}

/** The text, or undefined if the bytes are not valid UTF-8. */
function validUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
