// The worker's side of an interrupt. Busy code hears no message, and shared memory needs headers that a plain static
// host does not send. So the page hands over the URL of a blob, and revokes it to interrupt; busy code keeps reading it.
import { download } from "../../host/browser-assets";

const MILLISECONDS = {
  /** Between readings of the token, each of which takes a few milliseconds. */
  token: 200,
  /** The clock is read about this often, or at every check if checks come more slowly. */
  clock: 1,
};
const MOST_CHECKS = 2048;

/** What a check throws. No `catch` of a cell or of the library keeps it. */
export class Interrupt extends Error {}

let token: string | undefined;
let [stride, clockRead, tokenRead] = [0, 0, 0];

function isRevoked(url: string): boolean {
  try {
    download(url);
    return false;
  } catch {
    return true;
  }
}

/** What the code from checks.ts calls. */
export const checks = {
  /** The checks that may pass before the next `look`. */
  left: 0,
  /** Whether code is being cut short. Every check throws until the worker is free again. */
  stopping: false,

  look(): void {
    const now = performance.now();
    stride = now - clockRead > 4 * MILLISECONDS.clock ? stride >> 3 : Math.min(2 * stride + 1, MOST_CHECKS);
    clockRead = now;
    if (token && now - tokenRead > MILLISECONDS.token) {
      checks.stopping ||= isRevoked(token);
      tokenRead = clockRead = performance.now();
    }
    checks.left = checks.stopping ? 0 : stride;
    checks.pass();
  },

  pass(): void {
    if (checks.stopping) throw new Interrupt();
  },
};

/** Starts counting afresh, so that quick work never reads the token and slow checks are not skipped. */
export function resetChecks(): void {
  tokenRead = performance.now();
  checks.left = stride = 0;
}

/** Takes a new token. The worker has heard a message, so whatever was being cut short has ended. */
export function setToken(url: string): void {
  token = url;
  checks.stopping = false;
  resetChecks();
}
