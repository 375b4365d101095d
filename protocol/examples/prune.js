#!/usr/bin/env node
// A client that knows something of the world, and rejects readings while the words still come.
//
//     node prune.js 127.0.0.1:7460 Kim ate the pears with a fork

import { connect } from "../javascript/src/node.js";

/** What `with X` describes: one eats with a fork, but it is the pears that come with cream. */
const DESCRIBES = new Map([
  ["fork", "action"],
  ["spoon", "action"],
  ["cream", "thing"],
  ["sugar", "thing"],
]);

/**
 * An attachment of `with` that makes no sense, as the tokens of the two trees.
 * @param {import("../javascript/src/protocol.js").Graph} graph
 */
function nonsense({ nodes, edges }) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  for (const edge of edges) {
    const [parent, child] = [byId.get(edge.parent), byId.get(edge.child)];
    if (child?.lemma !== "with" || !parent?.tokens.length) continue;
    const object = edges.find((below) => below.parent === child.id && below.op === "subst");
    const describes = DESCRIBES.get(byId.get(object?.child ?? "")?.lemma ?? "");
    if (describes && describes !== (parent.category === "NP" ? "thing" : "action")) {
      return { parent: parent.tokens[0], child: child.tokens[0] };
    }
  }
}

const [address, ...words] = process.argv.slice(2);
if (!words.length) {
  console.error("usage: prune.js ADDRESS WORD...");
  process.exit(2);
}

const client = await connect(address, { best: 20, secret: process.env.CONJOIN_SECRET });
for (const word of words) {
  await client.token(word);
  let attachment;
  while ((attachment = client.partial?.derivations.map(nonsense).find(Boolean))) {
    console.log(`after "${word}": "with" does not describe "${words[attachment.parent]}"`);
    await client.reject(attachment);
  }
}
const { status, count } = await client.end();
console.log(`${status}, readings left: ${count}`);
await client.close();
