// The JavaScript client against the real daemon. The playground's tests cover its WebSocket.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { test } from "node:test";

import { connect, start, startDaemon } from "../../protocol/javascript/src/node.js";
import { BINARY, scratchFile, serve, SMALL } from "./support.js";

const GAPPED = "Kim ate pears and Lee plums".split(" ");
const AMBIGUOUS = "Kim saw the man in the park".split(" ");
const SMALL_AT = ["--grammar", SMALL, "--listen"];
const ANY_PORT = [...SMALL_AT, "127.0.0.1:0"];

/** @param {object[]} events */
const withoutEdits = (events) =>
  events.map((it) => Object.fromEntries(Object.entries(it).filter(([key]) => key !== "edits")));

test("events are those of the command", async (t) => {
  const args = ["parse", "--grammar", SMALL, "--derived", "--best", "3"];
  const written = execFileSync(BINARY, args, { input: GAPPED.join(" "), encoding: "utf8" });
  const client = await start({ grammar: SMALL, derived: true, best: 3 });
  t.after(() => client.close());
  const events = [];
  for await (const event of client.feed(GAPPED)) events.push(event);
  assert.ok(events.slice(0, -1).every((event) => "edits" in event));
  const lines = written.trim().split("\n");
  assert.deepEqual(
    withoutEdits(events),
    lines.map((line) => JSON.parse(line)),
  );
});

test("deltas rebuild whole partials through edits and lost daemons", async (t) => {
  const steady = await serve(t, ...ANY_PORT);
  let failing = await serve(t, ...ANY_PORT);
  const whole = await connect(steady.address, { emit: "partial", best: 4, derived: true });
  const edited = await connect(failing.address, { best: 4, derived: true });
  t.after(() => Promise.all([whole.close(), edited.close()]));
  const [expected, found] = /** @type {object[][]} */ ([[], []]);
  for (const words of [AMBIGUOUS, GAPPED]) {
    for (const [index, text] of words.entries()) {
      if (index % 4 === 3) {
        await failing.kill();
        failing = await serve(t, ...SMALL_AT, failing.address);
      }
      for (const client of [whole, edited]) {
        const calls = [client.token("and"), client.revoke(), client.token(text)];
        (client === whole ? expected : found).push(...(await Promise.all(calls)).flat());
      }
    }
    expected.push(await whole.end());
    found.push(await edited.end());
  }
  assert.equal(expected.length, 3 * (AMBIGUOUS.length + GAPPED.length) + 2);
  assert.deepEqual(withoutEdits(found), expected);
});

for (const signal of /** @type {const} */ (["SIGKILL", "SIGTERM"])) {
  test(`after ${signal} a second daemon finishes the utterance with its constraints`, async (t) => {
    const [first, second] = [await serve(t, ...ANY_PORT), await serve(t, ...ANY_PORT)];
    const client = await connect([first.address, second.address]);
    t.after(() => client.close());
    const unpruned = await client.parse(AMBIGUOUS.join(" "));
    await client.hypothesis(AMBIGUOUS.join(" "));
    await client.require({ parent: 1, child: 4 });
    await first.kill(signal);
    const final = await client.end();
    assert.deepEqual([final.utterance, final.tokens, final.ended_by], [2, AMBIGUOUS, undefined]);
    assert.deepEqual([unpruned.count, final.count], ["2", "1"]);
  });
}

test("defined names are replayed, and refused requests are not", async (t) => {
  const args = ["--grammar", "home", ...ANY_PORT];
  const [first, second] = [await serve(t, ...args), await serve(t, ...args)];
  const client = await connect([first.address, second.address]);
  t.after(() => client.close());
  await client.define([{ class: "area", text: "Map Room" }]);
  await assert.rejects(client.revoke(5), { name: "Refused", code: "revoke_too_far" });
  await first.kill();
  const { derivations } = await client.parse("turn on the map room lights");
  assert.equal(derivations[0].meaning[0].slots.area, "Map Room");
});

test("the context is replayed, and slips in names are returned", async (t) => {
  const args = ["--grammar", "home", ...ANY_PORT];
  const [first, second] = [await serve(t, ...args), await serve(t, ...args)];
  const client = await connect([first.address, second.address]);
  t.after(() => client.close());
  const entry = { class: "name", text: "Spot", features: { domain: "lihgt" } };
  assert.match((await client.define([entry]))[0], /lihgt/);
  await client.context({ area: "Den" });
  await client.parse("lights on");
  await first.kill();
  const { derivations } = await client.parse("lights off");
  assert.equal(derivations[0].meaning[0].slots.area, "Den");
});

test("a request can be made again once a daemon is back", async (t) => {
  const daemon = await serve(t, ...ANY_PORT);
  const client = await connect(daemon.address, { patience: 50 });
  t.after(() => client.close());
  await client.token("Kim");
  await daemon.kill();
  await assert.rejects(client.token("sleeps"), { name: "Disconnected" });
  await serve(t, ...SMALL_AT, daemon.address);
  assert.ok((await client.expect("slee")).words.includes("sleeps"));
  await client.token("sleeps");
  assert.deepEqual((await client.end()).tokens, ["Kim", "sleeps"]);
});

test("a listener gets the final after a silence, from the daemon that is left", async (t) => {
  const [first, second] = [await serve(t, ...ANY_PORT), await serve(t, ...ANY_PORT)];
  const client = await connect([first.address, second.address], { silence_ms: 300 });
  const events = client.events();
  await client.hypothesis("Kim sleeps");
  await first.kill();
  const seen = [];
  for await (const event of events) {
    seen.push(event.event === "final" ? event.ended_by : event.event);
    if (event.event === "final") await client.close();
  }
  assert.deepEqual(seen, ["partial", "silence"]);
});

test("the secret is given, and a wrong one is refused", async (t) => {
  const { address } = await serve(
    t,
    ...ANY_PORT,
    "--secret-file",
    scratchFile(t, "secret", "pears"),
  );
  const client = await connect(address, { secret: "pears" });
  t.after(() => client.close());
  assert.deepEqual(client.hello?.grammars, ["small"]);
  for (const secret of ["plums", undefined]) {
    await assert.rejects(connect(address, { secret }), { code: "unauthorized" });
  }
});

test("a daemon that cannot start says why, and a stopped one leaves nothing behind", async () => {
  await assert.rejects(start({ grammar: "absent.ctag" }), /StartFailed.*absent\.ctag/s);
  await assert.rejects(start({ binary: `${BINARY}-absent` }), /cannot run/);
  const daemon = await startDaemon(["--grammar", SMALL]);
  await daemon.stop();
  assert.ok(!existsSync(dirname(daemon.address.replace("unix:", ""))));
});
