// From a path to bytes, and from bytes to text: the one place that knows about encodings.
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import path from "node:path";
import { quote } from "../core/errors";
import { inMegabytes, LIMITS } from "./limits";
import { placeAt, refuse, refuseSize, type TextFile } from "./place";

export interface DecodedFile extends TextFile {
  /** Set when the encoding is a guess. It returns a note that says so, or refuses a guess that looks wrong. */
  readonly doubt?: () => string;
}

/** Text with anything but short runs of the letters and signs of western Europe is in some other code page. */
const NOT_WESTERN = /[^\0-\x7fÀ-ÏÑ-ÖØ-Üß-ïñ-öø-üœŒ€£°µ²±·×§©–—‘’“”…\xa0]|[^\0-\x7f]{3}|[ÂÃ][^\0-\x7f]/;

/** Runs a step that touches the disk, and reports its failure as ours. */
export function onDisk<T>(file: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    return refuse(file, `it cannot be read (${(error as NodeJS.ErrnoException).code})`);
  }
}

export function readBytes(file: string): Buffer {
  const stats = onDisk(file, () => fs.statSync(file));
  if (!stats.isFile()) refuse(file, "this is not an ordinary file");
  if (stats.size > LIMITS.bytes) {
    refuseSize(file, `the file has ${inMegabytes(stats.size)}, and the limit is ${inMegabytes(LIMITS.bytes)}`);
  }
  return onDisk(file, () => fs.readFileSync(file));
}

/** Decodes by the byte-order mark, else by `encoding`, else as UTF-8 or UTF-16, else as Windows-1252 with a doubt. */
export function decode(file: string, bytes: Buffer, encoding?: string): DecodedFile {
  const known = markedEncoding(bytes) ?? encoding ?? evidentEncoding(bytes);
  const decoder = new TextDecoder(known ?? "windows-1252");
  // Streaming avoids a shortcut in some versions of Node that takes Windows-1252 for Latin-1.
  const raw = known === "utf-8" ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode();
  const decoded = { path: file, text: raw.includes("\r") ? raw.replace(/\r\n?/g, "\n") : raw };
  const { text } = decoded;

  if (!/\S/.test(text)) refuse(file, "the file is empty");
  const nul = text.indexOf("\0");
  if (nul >= 0) refuse(placeAt(decoded, nul), "there is a NUL character, so this is not plain text. Save it as UTF-8");
  const advice = 'Save the file as UTF-8, or name its encoding, as in { encoding: "windows-1250" }';
  const refuseAt = (at: number): never =>
    refuse(placeAt(decoded, at), `this is not ${known ?? "utf-8"} text. ${advice}`);
  if (known) {
    const damage = decoder.encoding === "utf-8" && isUtf8(bytes) ? -1 : text.indexOf("\ufffd");
    return damage < 0 ? decoded : refuseAt(damage);
  }
  const doubt = (): string => {
    const odd = text.search(NOT_WESTERN);
    if (odd >= 0) refuseAt(odd);
    const at = text.search(/[^\0-\x7f]/);
    const sample = quote(text.slice(Math.max(at - 12, text.lastIndexOf("\n", at) + 1), at + 12).split("\n")[0]);
    return `${path.basename(file)} is not UTF-8, and was read as Windows-1252. If ${sample} looks wrong, give its encoding.`;
  };
  return { ...decoded, doubt };
}

function markedEncoding([a, b, c]: Buffer): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if (a === 0xff && b === 0xfe) return "utf-16le";
  return a === 0xfe && b === 0xff ? "utf-16be" : undefined;
}

function evidentEncoding(bytes: Buffer): string | undefined {
  const [a, b, c, d] = bytes;
  if (a && b === 0 && c && d === 0) return "utf-16le";
  if (a === 0 && b && c === 0 && d) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : undefined;
}
