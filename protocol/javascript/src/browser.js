// The client for pages, and for whatever else has a global WebSocket.

import { Client } from "./client.js";
import { webSocket } from "./link.js";

export { Client };
export { ConjoinError, Disconnected, Refused } from "./errors.js";
export { applyEdits } from "./transcript.js";

/**
 * Connects to the first daemon that answers.
 * @param {string | string[]} addresses URLs such as `ws://localhost:7461/ws`.
 * @param {import("./client.js").Connection & import("./protocol.js").Choices} [options]
 */
export function connect(addresses, options = {}) {
  return Client.open(webSocket, addresses, options);
}
