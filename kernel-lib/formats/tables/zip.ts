// Checks a workbook's archive before the parser reads it, since a small archive can unpack to gigabytes.
import { host } from "../../core/host";
import { inFull, inMegabytes, LIMITS } from "../limits";
import { refuse, refuseSize } from "../place";

/** The signatures that start a part's header and the archive's last record. */
const [LOCAL_HEADER, END_OF_DIRECTORY] = [0x04034b50, 0x06054b50];
const [STORED, DEFLATED] = [0, 8];
const MOST_PARTS = 10_000;
/** A size that the archive leaves to another record. */
const DEFERRED = 0xffffffff;

export const NOT_A_WORKBOOK =
  "this is not an .xlsx workbook, or it is damaged or has a password. Save it again as .xlsx";

/** Unpacks each part in turn, within the limit on size, whatever size the archive claims for it. */
export function forEachPart(file: string, bytes: Uint8Array, visit: (name: string, content: Uint8Array) => void): void {
  const tooLarge = (): never => refuseSize(file, `it unpacks to more than ${inMegabytes(LIMITS.bytes)}, the limit`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const number = (at: number, size: 2 | 4): number => {
    if (at < 0 || at + size > bytes.length) refuse(file, NOT_A_WORKBOOK);
    return size === 2 ? view.getUint16(at, true) : view.getUint32(at, true);
  };

  let end = bytes.length - 4;
  while (end >= 0 && view.getUint32(end, true) !== END_OF_DIRECTORY) end--;
  if (end < 0 || number(0, 4) !== LOCAL_HEADER) refuse(file, NOT_A_WORKBOOK);
  const count = number(end + 8, 2);
  if (count > MOST_PARTS) refuseSize(file, `it has more than ${inFull(MOST_PARTS)} parts, the limit`);
  let budget: number = LIMITS.bytes;
  let packed = 0;
  for (let part = 0, entry = number(end + 16, 4); part < count; part++) {
    const local = number(entry + 42, 4);
    const [method, nameLength] = [number(local + 8, 2), number(local + 26, 2)];
    const start = local + 30 + nameLength + number(local + 28, 2);
    const [packedSize, size, localSize] = [number(entry + 20, 4), number(entry + 24, 4), number(local + 22, 4)];
    if (size > budget) tooLarge();
    packed += packedSize;
    const isSound = packed <= bytes.length && [0, size, DEFERRED].includes(localSize);
    if (!isSound || (method !== STORED && method !== DEFLATED)) refuse(file, NOT_A_WORKBOOK);
    let content = bytes.subarray(start, start + packedSize);
    try {
      if (method === DEFLATED) content = host().inflate(content, size + 1);
    } catch {
      refuse(file, NOT_A_WORKBOOK);
    }
    if (content.length !== size) refuse(file, NOT_A_WORKBOOK);
    budget -= size;
    visit(new TextDecoder().decode(bytes.subarray(local + 30, local + 30 + nameLength)), content);
    entry += 46 + number(entry + 28, 2) + number(entry + 30, 2) + number(entry + 32, 2);
  }
}
