// Jupyter's wire format: https://jupyter-client.readthedocs.io/en/latest/messaging.html#the-wire-protocol
import { createHmac, getHashes, randomUUID, timingSafeEqual } from "node:crypto";
import { type Content, type Header, PROTOCOL_VERSION, type Request } from "./shared/messages";

export const CHANNELS = ["shell", "control", "iopub", "stdin", "hb"] as const;
export type Channel = (typeof CHANNELS)[number];

/** The connection file that Jupyter hands to a kernel. */
export interface Connection extends Record<`${Channel}_port`, number> {
  transport: string;
  ip: string;
  key: string;
  signature_scheme?: string;
}

export interface Message extends Request {
  /** Who a reply goes to. */
  readonly route: readonly Buffer[];
  readonly parent: Partial<Header>;
  readonly metadata: Content;
}

/** Without these, zeromq drops or refuses a burst of more than about 500 messages. */
export const LOSSLESS = { sendTimeout: 0, sendHighWaterMark: 0 };

const DELIMITER = Buffer.from("<IDS|MSG>");
const DEFAULT_HASH = "sha256";
/** How many of the latest messages are recognised if they come again. */
const REMEMBERED_SIGNATURES = 2 ** 16;
const session = randomUUID();

export function address({ transport, ip, ...ports }: Connection, channel: Channel): string {
  return `${transport}://${ip}${transport === "tcp" ? ":" : "-"}${ports[`${channel}_port`]}`;
}

/** Node's name for the hash that a connection's `signature_scheme` gives by Python's name. */
export function hashOf({ signature_scheme: scheme }: Connection): string {
  if (!scheme) return DEFAULT_HASH;
  const name = /^hmac-(.+)/.exec(scheme)?.[1].replace("_", "-") ?? "";
  const hash = { blake2b: "blake2b512", blake2s: "blake2s256" }[name] ?? name;
  if (getHashes().includes(hash)) return hash;
  throw new Error(`The connection file's signature_scheme, "${scheme}", is unknown. Use "hmac-sha256".`);
}

/** A new message, in answer to `cause` if there is one. */
export function message(type: string, content: Content, cause?: Message, metadata: Content = {}): Message {
  const date = new Date().toISOString();
  const header = { msg_id: randomUUID(), msg_type: type, session, username: "", date, version: PROTOCOL_VERSION };
  return { route: cause?.route ?? [], header, parent: cause?.header ?? {}, metadata, content };
}

function sign(key: string, hash: string, parts: readonly Buffer[]): Buffer {
  const hmac = createHmac(hash, key);
  for (const part of parts) hmac.update(part);
  return Buffer.from(key ? hmac.digest("hex") : "");
}

export function encode(key: string, outgoing: Message, hash = DEFAULT_HASH): Buffer[] {
  const { route, header, parent, metadata, content } = outgoing;
  const parts = [header, parent, metadata, content].map((part) => Buffer.from(JSON.stringify(part)));
  return [...route, DELIMITER, sign(key, hash, parts), ...parts];
}

/** Notes a signature, and tells whether it had been seen before. */
function isReplay(signature: string, seen: Set<string>): boolean {
  if (seen.has(signature)) return true;
  if (seen.add(signature).size > REMEMBERED_SIGNATURES) seen.delete(seen.values().next().value as string);
  return false;
}

/** The message in some frames, or undefined if it is malformed, not signed with the key, or among those `seen`. */
export function decode(
  key: string,
  frames: readonly Buffer[],
  hash = DEFAULT_HASH,
  seen?: Set<string>,
): Message | undefined {
  const start = frames.findIndex((frame) => frame.equals(DELIMITER));
  const [signature, ...parts] = frames.slice(start + 1, start + 6);
  if (start < 0 || parts.length < 4) return undefined;
  const expected = sign(key, hash, parts);
  if (signature.length !== expected.length || !timingSafeEqual(signature, expected)) return undefined;
  if (key && seen && isReplay(signature.toString(), seen)) return undefined;
  try {
    const [header, parent, metadata, content] = parts.map((part) => JSON.parse(part.toString()));
    if (typeof header.msg_type !== "string") return undefined;
    return { route: frames.slice(0, start), header, parent, metadata, content: content ?? {} };
  } catch {
    return undefined;
  }
}
