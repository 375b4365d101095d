// The client for Node.js.

import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { createConnection } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

import { Client } from "./client.js";
import { StartFailed } from "./errors.js";
import { webSocket } from "./link.js";

export { Client, StartFailed };
export { ConjoinError, Disconnected, Refused } from "./errors.js";
export { applyEdits } from "./transcript.js";

/** @import { Choices } from "./protocol.js" */

/** @type {import("./link.js").Transport} */
function anySocket(address, onLine, onClose) {
  if (/^wss?:/.test(address)) return webSocket(address, onLine, onClose);
  const [, path, host, port] = /^unix:(.+)$|^\[?(.+?)\]?:(\d+)$/.exec(address) ?? [];
  if (!path && !host) throw new TypeError(`${address} is not HOST:PORT, unix:PATH or a ws: URL`);
  const socket = createConnection(path ? { path } : { host, port: Number(port), noDelay: true });
  // Half a line is what a daemon leaves when it dies.
  let unread = "";
  socket.setEncoding("utf8").on("data", (/** @type {string} */ text) => {
    const lines = text.split("\n");
    lines[0] = unread + lines[0];
    unread = lines.pop() ?? "";
    lines.forEach((line) => onLine(line));
  });
  socket.on("error", (error) => onClose(error.message));
  socket.on("close", () => onClose("the daemon closed the connection"));
  return {
    send: (lines) => void socket.write(lines.join("\n") + "\n"),
    close: () => void socket.destroy(),
  };
}

/**
 * Connects to the first daemon that answers.
 * @param {string | string[]} addresses HOST:PORT, unix:PATH, or from Node.js 22 a WebSocket's URL.
 * @param {import("./client.js").Connection & Choices} [options]
 */
export function connect(addresses, options = {}) {
  return Client.open(anySocket, addresses, options);
}

/**
 * Runs `conjoin serve ARGS` on a private Unix socket, until `stop` or the program's end.
 * @param {string[]} [args]
 * @param {string} [binary] By default $CONJOIN, or else `conjoin` on the PATH.
 */
export async function startDaemon(args = [], binary = process.env.CONJOIN || "conjoin") {
  const folder = mkdtempSync(join(tmpdir(), "conjoin-"));
  const address = `unix:${folder}/socket`;
  const command = ["serve", "--listen", address, "--log-level", "off", "--no-secret", ...args];
  const child = spawn(binary, command, { stdio: ["ignore", "ignore", "pipe"] });
  const closed = new Promise((resolve) => child.on("close", resolve));
  const end = () => {
    child.kill();
    rmSync(folder, { recursive: true, force: true });
  };
  const stop = async () => {
    process.off("exit", end);
    end();
    await closed;
  };
  process.on("exit", end);
  let said = "";
  child.on("error", (error) => (said += `cannot run ${binary}: ${error.message}`));
  for await (const line of createInterface(child.stderr)) {
    if (line.startsWith("listening on ")) {
      child.stderr.resume();
      return { address, stop };
    }
    said += `${line}\n`;
  }
  await stop();
  throw new StartFailed(said.trim() || `${binary} exited with status ${child.exitCode}`);
}

/**
 * Starts a daemon and connects to it. Here `grammar` may also be a path.
 * @param {Choices & { args?: string[], binary?: string }} [options]
 */
export async function start({ grammar, args = [], binary, ...choices } = {}) {
  const daemon = await startDaemon(grammar ? ["--grammar", grammar, ...args] : args, binary);
  return Client.open(anySocket, daemon.address, { patience: 0, ...choices }, daemon.stop);
}
