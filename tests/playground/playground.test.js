// The playground as `conjoin serve` gives it.

import assert from "node:assert/strict";
import { test } from "node:test";

import { EXAMPLES } from "../../src/server/playground/page/examples.js";
import { scratchFile, serve, SMALL } from "../clients/support.js";
import {
  copyLink,
  describePage,
  download,
  enter,
  nodes,
  offers,
  settled,
  status,
  titles,
} from "./browser.js";

const GAPPED = "Kim ate pears and Lee plums";
const AMBIGUOUS = "Kim saw the man in the park";
const ANY_PORT = ["--http", "127.0.0.1:0"];

/** Any two tokens are a sentence, whose meaning quotes both. */
const ANY_WORD = `ctag 1
target logic
tree pair (S W<> X!~other) => said(token, ~other)
tree word (X W<>) => token
class any W matches ".+" -> pair word
`;

describePage("the playground", ["serve", "--max-grammar-bytes", "100000", ...ANY_PORT], (site) => {
  const { open } = site;

  test("the graph grows with each word and shrinks as words are deleted", async (t) => {
    const page = await open(t);
    const [words, seen] = [GAPPED.split(" "), [await titles(page)]];
    for (const [index, word] of words.entries()) {
      await page.keyboard.type(`${word} `);
      await settled(page);
      seen.push(await titles(page));
      const heard = seen[index + 1].filter((title) => words.includes(title ?? ""));
      assert.deepEqual(heard.sort(), words.slice(0, index + 1).sort());
    }
    assert.ok(seen.pop()?.includes("(ate)"));
    for (const word of words.toReversed()) {
      for (let count = 0; count <= word.length; count++) await page.keyboard.press("Backspace");
      await settled(page);
      assert.deepEqual((await titles(page)).sort(), seen.pop()?.sort());
    }
  });

  test("nodes keep their places as a conjunct is added", async (t) => {
    const page = await open(t);
    await enter(page, "Kim ate pears");
    const before = await nodes(page);
    assert.equal(before.length, 3);
    await enter(page, GAPPED);
    const now = await nodes(page);
    for (const { title, x, y } of before) {
      const node = now.find((it) => it.title === title);
      assert.ok(
        node && Math.hypot(node.x - x, node.y - y) < 2,
        `${title} moved from ${[x, y]} to ${[node?.x, node?.y]}`,
      );
    }
  });

  test("predicted, shared and gapped nodes differ in colour and outline", async (t) => {
    const page = await open(t);
    /** @type {(text: string, title: string) => Promise<{ stroke: string, dashes: string }>} */
    const look = async (text, title) => {
      await enter(page, text);
      return (await nodes(page)).find((it) => it.title === title) ?? assert.fail(`no ${title}`);
    };
    const plain = await look(GAPPED, "Kim");
    const marked = [await look(GAPPED, "(ate)"), await look("Kim", "S?")];
    marked.push(await look("Kim slept and laughed", "Kim"));
    assert.equal(new Set([plain, ...marked].map((it) => it.stroke)).size, 4);
    assert.equal(new Set(marked.map((it) => it.dashes)).size, 3);
    assert.equal(await page.locator(".node.shared rect:not(.ring)").count(), 2);
  });

  test("each example's first reading is of its kind", async (t) => {
    const page = await open(t);
    for (const [grammar, examples] of EXAMPLES) {
      await page.locator("#grammar").selectOption(grammar);
      await settled(page);
      for (const [kind, text] of examples) {
        await page.getByRole("button", { name: kind, exact: true }).click();
        await settled(page);
        assert.equal(await page.locator("#sentence").inputValue(), text);
        assert.match(
          await status(page),
          kind === "Unfinished" ? /^Unfinished/ : /^A sentence/,
          text,
        );
        const isGapped = /^(Gap|Strip|Argument|Shared final)/.test(kind);
        const plain = kind === "Unfinished" ? "predicted" : "conjunction";
        const role = isGapped ? "gapped" : /shared|across/i.test(kind) ? "shared" : plain;
        assert.ok(await page.locator(`.node.${role}`).count(), `${text} has nothing ${role}`);
      }
    }
  });

  test("a command's actions and derived tree stand beside its graph", async (t) => {
    const text = "turn off the hallway and living room lights";
    const page = await open(
      t,
      `${site.address}/#${new URLSearchParams({ grammar: "home", text })}`,
    );
    /** @type {{ slots: { area: string } }[]} */
    const actions = JSON.parse(await page.locator("#meaning").innerText());
    assert.deepEqual(
      actions.map((it) => it.slots.area),
      ["Hallway", "Living Room"],
    );
    assert.equal((await page.locator("#derived .token text").allTextContents()).join(" "), text);
  });

  test("a failure is explained, and an offered word mends it", async (t) => {
    const page = await open(t, `${site.address}/#grammar=german`);
    await enter(page, "Anna kauft kauft Brot");
    assert.match(await status(page), /^Stuck kauft \(word 3\) cannot follow Anna kauft/);
    assert.deepEqual(await titles(page), ["Anna", "kauft", "kauft", "Brot"]);
    assert.match(await page.locator("#relaxations").innerText(), /^Approximate/);
    await enter(page, "Anna kauf");
    assert.match(await status(page), /does not know kauf \(word 2\)/);
    await page.locator("#next").getByRole("button", { name: "kauft", exact: true }).click();
    await settled(page);
    assert.equal(await page.locator("#sentence").inputValue(), "Anna kauft ");
    await page.locator("#next[aria-busy=false] button").first().click();
    await settled(page);
    assert.match(await status(page), /^(Unfinished|A sentence)/);
  });

  test("an offered word replaces one word, and undo brings it back", async (t) => {
    const page = await open(t, `${site.address}/#grammar=german`);
    await enter(page, "Anna kauf Brot und Peter Käse");
    await page.locator("#next").getByRole("button", { name: "kauft", exact: true }).click();
    await settled(page);
    assert.equal(await page.locator("#sentence").inputValue(), "Anna kauft Brot und Peter Käse");
    assert.match(await status(page), /^A sentence/);
    await page.keyboard.press("Control+z");
    assert.equal(await page.locator("#sentence").inputValue(), "Anna kauf Brot und Peter Käse");
  });

  test("a clash is told in words, and the form that mends it comes first", async (t) => {
    const page = await open(t);
    await enter(page, "she have a dog");
    assert.match(await status(page), /"have" does not agree with "she"/);
    assert.deepEqual(await titles(page), ["she", "have", "a", "dog"]);
    const offered = await offers(page);
    assert.ok(offered[0] === "has" && !offered.includes("haven"), `${offered}`);
    await enter(page, "the dogs is here");
    await page.getByRole("button", { name: "is → are" }).click();
    await settled(page);
    assert.equal(await page.locator("#sentence").inputValue(), "the dogs are here");
  });

  test("what is missing is told in words, and the key explains the labels", async (t) => {
    const page = await open(t);
    await enter(page, "Kim");
    assert.match(await status(page), /still needs a verb/);
    await enter(page, "Kim ate the");
    assert.match(await status(page), /still needs the rest of the noun phrase/);
    assert.match(await page.locator("#glosses").innerText(), /NP a noun phrase/);
  });

  test("words have arcs above them and their surprisal below", async (t) => {
    const page = await open(t);
    await enter(page, GAPPED);
    await offers(page);
    const arcs = (await page.locator("#words svg").getAttribute("aria-label")) ?? "";
    assert.match(arcs, /Kim is nsubj of ate.*Lee is nsubj of ate.*plums is obj of ate/);
    const bits = (await page.locator("#words .bits text").allTextContents()).map(Number);
    assert.equal(bits.length, 6);
    assert.ok(bits[3] > 0 && bits[3] < bits[5], "and is likelier than plums");
  });

  test("names are offered whole and by kind, and mend a misspelling", async (t) => {
    const page = await open(t, `${site.address}/#grammar=home`);
    await enter(page, "turn on the ");
    const offered = await offers(page);
    assert.ok(offered.includes("windows") && !offered.includes("living"));
    const group = page.locator("#next").getByRole("group", { name: "area" });
    assert.ok((await group.innerText()).includes("Living Room"));
    await enter(page, "turn on the livng room lights and close the blinds");
    await offers(page);
    await page.locator("#next .mend").first().click();
    const mended = "turn on the Living Room lights and close the blinds";
    assert.equal(await page.locator("#sentence").inputValue(), mended);
  });

  test("the house can be edited, and the speaker put in a room", async (t) => {
    const page = await open(t, `${site.address}/#grammar=home&text=turn+off+the+lights`);
    await page.locator("#house summary").click();
    await page.getByLabel("New name").fill("Wine Cellar");
    await page.getByLabel("Its class").selectOption("area");
    await page.getByRole("button", { name: "Add", exact: true }).click();
    await settled(page);
    await page.locator("#room").selectOption("Wine Cellar");
    await settled(page);
    assert.match(await page.locator("#meaning").innerText(), /"area": "Wine Cellar"/);
    await enter(page, "turn on the radio");
    assert.match(await status(page), /^A sentence/);
    await page.getByLabel("Remove Radio").click();
    await settled(page);
    assert.match(await status(page), /^Stuck/);
  });

  test("a command that is refused is not shown as good", async (t) => {
    const page = await open(t, `${site.address}/#grammar=home&text=kitchen+lights+on%3F`);
    assert.match(await status(page), /^Refused.*that is a question/);
    await page.locator("#grammar").selectOption("commands.yaml");
    await enter(page, "turn off the radio or the TV");
    await offers(page);
    assert.match(await status(page), /If it ends here, it is refused/);
  });

  test("names from --define stand alone, with no demo house and no editor", async (t) => {
    const names = scratchFile(t, "names.json", '[{"class": "area", "text": "Den"}]');
    const options = ["--grammar", "home", "--define", names, "--here", "Den"];
    const page = await open(t, (await serve(t, ...ANY_PORT, ...options)).address);
    assert.deepEqual(await page.locator("#names bdi").allTextContents(), ["Den"]);
    assert.equal(await page.locator("#room").inputValue(), "Den");
    assert.deepEqual(await page.locator("#grammar option").allTextContents(), ["home"]);
    await enter(page, "turn on the kitchen lights");
    assert.match(await status(page), /^Stuck/);
  });

  test("a long sentence wraps, and its graph zooms, widens and shows the last word", async (t) => {
    const daemon = await serve(t, ...ANY_PORT, "--grammar", SMALL);
    const page = await open(t, daemon.address, { viewport: { width: 900, height: 800 } });
    /** @param {string} selector */
    const box = async (selector) => (await page.locator(selector).boundingBox()) ?? assert.fail();
    const [line, pane] = [await box("#sentence"), await box("#graph")];
    await enter(page, AMBIGUOUS + " in the park".repeat(6));
    assert.ok((await box("#sentence")).height > line.height);
    const parks = (await nodes(page)).filter((it) => it.title === "park");
    assert.ok((parks.at(-1)?.x ?? Infinity) < pane.x + pane.width);
    const { width } = await box("#graph svg");
    await page.getByLabel("Zoom out").click();
    assert.ok((await box("#graph svg")).width < width);
    await page.getByRole("button", { name: "Full width" }).click();
    assert.ok((await box("#graph")).width > 1.5 * pane.width);
  });

  test("the theme is remembered", async (t) => {
    const page = await open(t, `${site.address}/#grammar=german`);
    await page.getByLabel("Theme").selectOption("dark");
    await page.reload();
    await settled(page);
    assert.equal(await page.evaluate(() => document.documentElement.style.colorScheme), "dark");
  });

  test("text that the daemon does not answer keeps no old verdict", async (t) => {
    const page = await open(t, `${site.address}/#grammar=german&text=Anna+lacht`);
    assert.match(await status(page), /^A sentence/);
    await page.evaluate(() => void (WebSocket.prototype.send = () => {}));
    await page.locator("#sentence").fill("lacht lacht ");
    await page.locator("main.unanswered").waitFor();
    assert.match(await status(page), /^Waiting/);
  });

  test("a link brings back the sentence and its reading", async (t) => {
    const page = await open(t);
    await enter(page, AMBIGUOUS);
    const first = await nodes(page);
    await page.getByLabel("Next reading").click();
    assert.notDeepEqual(await nodes(page), first);
    const tree = await page.locator("#derived").innerHTML();
    const other = await open(t, await copyLink(page));
    assert.match(await other.locator("#reading").innerText(), /^2 of \d+$/);
    assert.equal(await other.locator("#derived").innerHTML(), tree);
  });

  test("a sentence with more readings than are shown says how many", async (t) => {
    const page = await open(t, (await serve(t, ...ANY_PORT, "--grammar", SMALL)).address);
    await enter(page, AMBIGUOUS + " in the park".repeat(4));
    assert.match(await status(page), /132 readings/);
    assert.equal(await page.locator("#reading").innerText(), "1 of the best 50");
  });

  test("saved pictures stand alone", async (t) => {
    const page = await open(t);
    await enter(page, GAPPED);
    for (const [what, word] of [
      ["graph", "(ate)"],
      ["derived tree", "VP"],
    ]) {
      const { text } = await download(page.getByLabel(`Save the ${what} as SVG`));
      const found = await page.evaluate((text) => {
        const file = new DOMParser().parseFromString(text, "image/svg+xml");
        return [...file.querySelectorAll("svg:root text[fill^=rgb]")].map((it) => it.textContent);
      }, text);
      assert.ok(found.includes(word) && found.includes("plums"));
      assert.doesNotMatch(text, /var\(|color\(|style=/);
    }
  });

  test("the keyboard reaches readings, nodes and their features", async (t) => {
    const page = await open(t);
    await page.keyboard.type(`${AMBIGUOUS}\n`);
    await settled(page);
    await page.keyboard.press("PageDown");
    assert.match(await page.locator("#reading").innerText(), /^2 of/);
    for (let stops = 0; stops < 10 && !(await page.locator(".node:focus").count()); stops++) {
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press("ArrowUp");
    assert.match((await page.locator(".node:focus").textContent()) ?? "", /^saw/);
    await page.keyboard.press("Enter");
    await page.getByRole("table", { name: "Features" }).waitFor();
    await page.keyboard.press("Escape");
    await page.locator("#inspector").waitFor({ state: "hidden" });
  });

  test("a click shows a node's elementary tree, in the dark too", async (t) => {
    const page = await open(t, site.address, { colorScheme: "dark" });
    await enter(page, GAPPED);
    await page.locator(".node.gapped").click();
    await page.locator("#node svg").waitFor();
    const labels = await page.locator("#node svg text").allTextContents();
    assert.deepEqual(labels, ["S", "NP↓", "VP", "V◇", "NP↓"]);
    assert.match(await page.locator("#node table").innerText(), /case=/);
    const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const dark = await paper();
    await page.getByLabel("Theme").selectOption("light");
    assert.ok(parseInt(dark.slice(4)) < 50 && parseInt((await paper()).slice(4)) > 200);
    await page.getByLabel("Theme").selectOption("auto");
  });

  test("a phone keeps the newest word and a tapped node's tree in view", async (t) => {
    // What a keyboard leaves of the screen.
    const viewport = { width: 360, height: 500 };
    const page = await open(t, site.address, { viewport, hasTouch: true });
    /** @param {string} selector */
    const isInView = async (selector) => {
      const { x, y, width, height } = (await page.locator(selector).boundingBox()) ?? assert.fail();
      return x >= 0 && y >= 0 && x + width <= viewport.width && y + height <= viewport.height;
    };
    await enter(page, "Kim wants to visit Rome and Lee Paris");
    assert.ok(await isInView(".node[aria-label^=Paris]"));
    await page.locator(".node[aria-label^=Paris]").click();
    await page.locator("#node svg").waitFor();
    assert.ok(await isInView("#node svg"));
    assert.ok((await page.evaluate(() => document.documentElement.scrollWidth)) <= 360);
    const heights = await page
      .locator("button:visible, select:visible, .node[role=button]")
      .evaluateAll((all) => all.map((it) => it.getBoundingClientRect().height));
    assert.ok(Math.min(...heights) >= 44, `${heights}`);
  });

  test("markup stays text, and right-to-left text is drawn from the right", async (t) => {
    const daemon = await serve(t, ...ANY_PORT, "--grammar", scratchFile(t, "any.ctag", ANY_WORD));
    const page = await open(t, daemon.address);
    const markup = "<img/src=x/onerror=alert&#40;1&#41;>x";
    await enter(page, `${markup} ${markup}`);
    await page.locator("#graph .node").first().click();
    await page.locator("#node svg").waitFor();
    for (const id of ["graph", "derived", "meaning", "node"]) {
      assert.ok((await page.locator(`#${id}`).textContent())?.includes(markup), id);
    }
    await enter(page, `a a ${markup}`);
    assert.ok((await status(page)).includes(markup));
    assert.equal(await page.locator("main img").count(), 0);

    await enter(page, "שלום עולם");
    assert.ok(await page.locator("#sentence:dir(rtl)").count());
    const words = page.locator("#derived .token text");
    const [first, second] = await words.evaluateAll((all) =>
      all.map((it) => it.getBoundingClientRect().x),
    );
    assert.ok(first > second);
  });

  test("it asks for the secret, and outlives its daemon", async (t) => {
    const options = ["--grammar", SMALL, "--secret-file", scratchFile(t, "secret", "pears")];
    const daemon = await serve(t, ...ANY_PORT, ...options);
    const page = await open(t, `${daemon.address}/#text=Kim+ate`);
    for (const [given, answer] of [
      ["plums", /not the secret/],
      ["pears", /^(Unfin|A sent)/],
    ]) {
      await page.locator("#secret").fill(`${given}`);
      await page.keyboard.press("Enter");
      await settled(page);
      assert.match(await status(page), new RegExp(answer));
    }
    await daemon.kill();
    await page.keyboard.press("End");
    await page.keyboard.type(" pears ");
    await page.getByText("No daemon").waitFor();
    assert.equal(await page.locator("main.unanswered").count(), 1);
    await serve(t, "--http", new URL(daemon.address).host, ...options);
    await page.getByText("A sentence", { exact: true }).waitFor();
    assert.deepEqual(await titles(page), ["Kim", "ate", "pears"]);
  });
});
