// The tests run the binary that $CONJOIN names, by default the one that `cargo build` made.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const BINARY = (process.env.CONJOIN ??= fileURLToPath(
  new URL("../../target/debug/conjoin", import.meta.url),
));

export const SMALL = fileURLToPath(new URL("small.ctag", import.meta.url));

/** @typedef {{ after(cleanUp: () => unknown): void }} Scope */

/**
 * Runs a daemon until the test ends.
 * @param {Scope} scope
 * @param {string[]} args They name one address, on loopback.
 */
export const serve = (scope, ...args) => listen(scope, "serve", "--log-level", "off", ...args);

/**
 * The same for any command that listens.
 * @param {Scope} scope
 * @param {string[]} args
 */
export async function listen(scope, ...args) {
  const child = spawn(BINARY, args);
  const exited = once(child, "exit");
  /** @param {NodeJS.Signals} signal */
  const kill = (signal = "SIGKILL") => (child.kill(signal), exited);
  scope.after(() => kill());
  let said = "";
  for await (const line of createInterface(child.stderr)) {
    const address = /^listening on (\S+)/.exec(line)?.[1];
    if (address) return { address, kill };
    said += line;
  }
  throw new Error(`the daemon did not start: ${said}`);
}

/**
 * The path of a file that lasts until the test ends.
 * @param {Scope} scope
 * @param {string} name
 * @param {string} text
 */
export function scratchFile(scope, name, text) {
  const folder = mkdtempSync(join(tmpdir(), "conjoin-test-"));
  scope.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}
