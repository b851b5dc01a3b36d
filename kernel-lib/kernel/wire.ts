// Jupyter's wire format: https://jupyter-client.readthedocs.io/en/latest/messaging.html#the-wire-protocol
import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";

export const PROTOCOL_VERSION = "5.3";
export const CHANNELS = ["shell", "control", "iopub", "stdin", "hb"] as const;
export type Channel = (typeof CHANNELS)[number];

/** The connection file that Jupyter hands to a kernel. */
export type Connection = { transport: string; ip: string; key: string } & Record<`${Channel}_port`, number>;

export type Content = Record<string, unknown>;

export interface Header {
  readonly msg_id: string;
  readonly msg_type: string;
  readonly [field: string]: unknown;
}

export interface Message {
  /** Who a reply goes to. */
  readonly route: readonly Buffer[];
  readonly header: Header;
  readonly parent: Partial<Header>;
  readonly content: Content;
}

/** Without these, zeromq drops or refuses a burst of more than about 500 messages. */
export const LOSSLESS = { sendTimeout: 0, sendHighWaterMark: 0 };

const DELIMITER = Buffer.from("<IDS|MSG>");
const session = randomUUID();

export function address({ transport, ip, ...ports }: Connection, channel: Channel): string {
  return `${transport}://${ip}${transport === "tcp" ? ":" : "-"}${ports[`${channel}_port`]}`;
}

/** A new message, in answer to `cause` if there is one. */
export function message(type: string, content: Content, cause?: Message): Message {
  const date = new Date().toISOString();
  const header = { msg_id: randomUUID(), msg_type: type, session, username: "", date, version: PROTOCOL_VERSION };
  return { route: cause?.route ?? [], header, parent: cause?.header ?? {}, content };
}

function sign(key: string, parts: readonly Buffer[]): Buffer {
  const hmac = createHmac("sha256", key);
  for (const part of parts) hmac.update(part);
  return Buffer.from(key ? hmac.digest("hex") : "");
}

export function encode(key: string, { route, header, parent, content }: Message): Buffer[] {
  const parts = [header, parent, {}, content].map((part) => Buffer.from(JSON.stringify(part)));
  return [...route, DELIMITER, sign(key, parts), ...parts];
}

/** The message in some frames, or undefined unless it was signed with the key. */
export function decode(key: string, frames: readonly Buffer[]): Message | undefined {
  const start = frames.findIndex((frame) => frame.equals(DELIMITER));
  const [signature, ...parts] = frames.slice(start + 1, start + 6);
  if (start < 0 || parts.length < 4) return undefined;
  const expected = sign(key, parts);
  if (signature.length !== expected.length || !timingSafeEqual(signature, expected)) return undefined;
  const [header, parent, , content] = parts.map((part) => JSON.parse(part.toString()));
  return { route: frames.slice(0, start), header, parent, content };
}
