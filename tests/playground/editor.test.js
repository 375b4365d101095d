// Writing a grammar in the page of `conjoin playground`.

import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";

import { listen, scratchFile, serve } from "../clients/support.js";
import { copyLink, describePage, download, enter, settled, status, titles } from "./browser.js";

/** @import { Page } from "playwright-core" */

const PLAYGROUND = ["playground", "--port", "0"];
const GREETING = "ctag 1\ntree greeting (S W<>)\nwords W -> greeting: hello\n";

/** @param {string} path From the repository's root. */
const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

/**
 * Types at the end of the grammar.
 * @param {Page} page
 * @param {string} text
 */
async function append(page, text) {
  await page.locator(".cm-content").focus();
  await page.keyboard.press("Control+End");
  await page.keyboard.type(text);
  await settled(page);
}

test("the starting grammar is the tutorial's", () => {
  const blocks = [...read("docs/tutorial.md").matchAll(/```ctag cafe.ctag\n([^`]*)/g)];
  /** @param {string} text */
  const words = (text) => text.replace(/#.*/g, "").trim().split(/\s+/);
  const tutorial = blocks.map((block) => block[1]).join("");
  assert.deepEqual(words(read("grammars/tutorial/cafe.ctag")), words(tutorial));
});

describePage("the editor", PLAYGROUND, (site) => {
  const { open } = site;

  test("the graph follows an edit, and the edit can be saved and taken back", async (t) => {
    const page = await open(t);
    assert.match(await status(page), /^A sentence/);
    assert.equal(await page.locator(".tok-keyword").first().innerText(), "ctag");
    await enter(page, "bring two muffins");
    assert.match(await status(page), /^Stuck/);
    await append(page, "words regular -> thing: muffin");
    assert.ok((await titles(page)).includes("muffins"));
    assert.deepEqual(await download(page.getByRole("button", { name: "Download" })), {
      name: "cafe.ctag",
      text: `${read("grammars/tutorial/cafe.ctag")}words regular -> thing: muffin`,
    });
    await page.getByRole("button", { name: "Revert" }).click();
    await settled(page);
    assert.match(await status(page), /^Stuck/);
  });

  test("an error shows at its line, while the last good grammar goes on", async (t) => {
    const page = await open(t);
    await append(page, "words Noun -> thang: scone");
    const line = read("grammars/tutorial/cafe.ctag").split("\n").length;
    assert.match(await page.locator("#faults").innerText(), new RegExp(`^Line ${line} .*thang`));
    assert.equal(await page.locator(".cm-lintRange-error").innerText(), "thang");
    await enter(page, "bring a tea");
    assert.match(await status(page), /^A sentence.*last grammar that had no errors/);
    await page.locator("#faults button").click();
    await page.keyboard.type("thing");
    await enter(page, "bring a scone");
    assert.match(await status(page), /^A sentence 1 reading.$/);
    assert.equal(await page.locator("#faults li").count(), 0);
  });

  test("a link carries the grammar, and a daemon that takes none says so", async (t) => {
    const page = await open(t);
    await append(page, "words regular -> thing: crêpe");
    await enter(page, "bring two crêpes");
    const link = await copyLink(page);
    assert.match(await status(await open(t, link)), /^A sentence/);
    const daemon = await serve(t, "--http", "127.0.0.1:0", "--grammar", "german");
    const refused = await open(t, `${daemon.address}/${new URL(link).hash}`);
    assert.match(await status(refused), /no grammar “cafe.ctag”.*conjoin playground/);
  });

  test("text from the page includes no file from disk", async (t) => {
    const source = `ctag 1\ninclude "${scratchFile(t, "private.ctag", GREETING)}"`;
    const link = new URLSearchParams({ file: "a.ctag", source, text: "hello" });
    const page = await open(t, `${site.address}/#${link}`);
    assert.match(await status(page), /^No grammar/);
    assert.match(await page.locator("#faults").innerText(), /not among the given files/);
  });

  test("templates are highlighted, and their errors placed", async (t) => {
    const page = await open(t, `${site.address}/#grammar=commands.yaml`);
    assert.equal(await page.locator("#editor .slot").first().innerText(), "{area}");
    await enter(page, "turn the office and garden lights off");
    assert.equal(JSON.parse(await page.locator("#meaning").innerText()).length, 2);
    await append(page, "skip_words: [");
    assert.match(await page.locator("#faults").innerText(), /^Line \d+ /);
  });

  test("a file and what it includes are followed as they are saved", async (t) => {
    const main = scratchFile(t, "main.ctag", `${GREETING}include "more.ctag"\n`);
    const more = join(dirname(main), "more.ctag");
    writeFileSync(more, "ctag 1\nwords W -> greeting: hi\n");
    const page = await open(t, `${(await listen(t, ...PLAYGROUND, main)).address}/#text=hi`);
    assert.match(await status(page), /^A sentence/);
    await append(page, "words W -> greeting: ahoy");
    writeFileSync(more, "ctag 1\nwords W -> missing: hi\n");
    await page.locator("#faults").getByText("more.ctag:2").waitFor();
    writeFileSync(more, "ctag 1\nwords W -> greeting: hey\n");
    await page.locator("#status").getByText("Stuck").waitFor();
    await enter(page, "ahoy");
    assert.match(await status(page), /^A sentence/, "the edit of the other file stays");
    assert.doesNotMatch(readFileSync(main, "utf8"), /ahoy/);
    rmSync(main);
    await page.getByText("The file is not being followed").waitFor();
  });
});
