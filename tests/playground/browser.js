// The browser, and the playground as a user meets it.
//
// $PLAYGROUND_BROWSER is `chromium`, the default, or `firefox`. $SCREENSHOTS names a folder for pictures.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, before, describe } from "node:test";
import { setTimeout } from "node:timers/promises";

import { chromium, firefox } from "playwright-core";

import { listen } from "../clients/support.js";

/** @import { TestContext } from "node:test" */
/** @import { Browser, BrowserContextOptions, Page } from "playwright-core" */

const folders = (process.env.PATH ?? "").split(delimiter);

/** @param {string[]} names */
const find = (...names) =>
  folders.flatMap((folder) => names.map((name) => join(folder, name))).find(existsSync);

const NAME = process.env.PLAYGROUND_BROWSER ?? "chromium";
const PROGRAM =
  NAME === "firefox"
    ? (process.env.FIREFOX ?? find("firefox-esr", "firefox"))
    : (process.env.CHROMIUM ?? find("chromium"));

const DOWNLOADS = join(tmpdir(), `conjoin-downloads-${process.pid}`);

/** @param {BrowserContextOptions} device Only Firefox needs it, since it cannot emulate one later. */
export function launch(device = {}) {
  if (NAME === "firefox") {
    const firefoxUserPrefs = {
      "ui.prefersReducedMotion": 1,
      "ui.systemUsesDarkTheme": Number(device.colorScheme === "dark"),
      ...(device.hasTouch && { "ui.primaryPointerCapabilities": 1 }),
    };
    // This channel drives an ordinary Firefox, through WebDriver BiDi.
    return firefox.launch({
      executablePath: PROGRAM,
      channel: "moz-firefox",
      downloadsPath: DOWNLOADS,
      firefoxUserPrefs,
    });
  }
  return chromium.launch({
    executablePath: PROGRAM,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
  });
}

/**
 * @typedef {object} Site
 * @property {string} address That of the command which the tests share.
 * @property {(t: TestContext, url?: string, options?: BrowserContextOptions) => Promise<Page>} open
 *   Opens the page. The test fails if it throws, lacks a file or asks another host for anything.
 */

/**
 * A group of tests with one browser, against the real command.
 * @param {string} title
 * @param {string[]} command
 * @param {(site: Site) => void} tests
 */
export function describePage(title, command, tests) {
  describe(`${title}, in ${NAME}`, { skip: !PROGRAM && !process.env.CI && `needs ${NAME}` }, () => {
    /** @type {Browser} */
    let browser;
    /** @type {(() => unknown)[]} */
    const cleanUps = [];
    /** @type {Site} */
    const site = {
      address: "",
      open: (t, url, options) => open(browser, t, url ?? site.address, options),
    };
    before(async () => {
      site.address = (await listen({ after: (it) => cleanUps.push(it) }, ...command)).address;
      browser = await launch();
      cleanUps.push(
        () => browser.close(),
        () => rmSync(DOWNLOADS, { recursive: true, force: true }),
      );
    });
    after(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())));
    tests(site);
  });
}

/**
 * @param {Browser} browser
 * @param {TestContext} t
 * @param {string} url
 * @param {BrowserContextOptions} [options]
 */
async function open(browser, t, url, options = {}) {
  const { viewport = { width: 1366, height: 860 }, ...device } = options;
  const own = NAME === "firefox" && Object.keys(device).length ? await launch(device) : undefined;
  const page = await (own ?? browser).newPage(
    NAME === "firefox" ? { viewport } : { viewport, reducedMotion: "reduce", ...device },
  );
  page.setDefaultTimeout(120_000);
  /** @type {string[]} */
  const faults = [];
  // Firefox reports a lost WebSocket as an error of the page, although the page handles it.
  const isLostSocket = /connection to (the server at )?ws:/;
  page.on("pageerror", (it) => isLostSocket.test(it.message) || faults.push(`${it.stack}`));
  page.on("response", (it) => it.status() < 400 || faults.push(`${it.status()} for ${it.url()}`));
  page.on("console", (it) => /Content.Security/.test(it.text()) && faults.push(it.text()));
  page.on("request", (it) => it.url().includes(new URL(url).host) || faults.push(it.url()));
  t.after(async () => {
    // A screenshot adds an inline style, which the page's policy reports.
    const seen = [...faults];
    const folder = process.env.SCREENSHOTS;
    const path = `${folder}/${NAME}-${t.name.replace(/\W+/g, "-")}.png`;
    if (folder) await page.screenshot({ path, fullPage: true });
    await page.close();
    await own?.close();
    // Last of all, since a hook that fails keeps later ones from stopping their daemons.
    t.after(() => assert.deepEqual(seen, []));
  });
  await page.goto(url);
  await settled(page);
  return page;
}

/** @param {Page} page */
export const status = (page) => page.locator("#status").innerText();

/** The labels of the words on offer, once they are up to date. @param {Page} page */
export async function offers(page) {
  await page.locator("#next[aria-busy=false]").waitFor();
  return page.locator("#next button").allTextContents();
}

/**
 * Clicks a button, and gives the file that the browser saves.
 * @param {import("playwright-core").Locator} button
 */
export async function download(button) {
  if (NAME !== "firefox") {
    const [saved] = await Promise.all([button.page().waitForEvent("download"), button.click()]);
    return { name: saved.suggestedFilename(), text: readFileSync(await saved.path(), "utf8") };
  }
  // Firefox saves the file, but tells Playwright nothing of it.
  await button.click();
  for (let tries = 0; tries < 600; tries++, await setTimeout(100)) {
    const [name, ...others] = existsSync(DOWNLOADS) ? readdirSync(DOWNLOADS) : [];
    if (!name || others.length || name.endsWith(".part")) continue;
    const path = join(DOWNLOADS, name);
    if (!statSync(path).size) continue;
    const text = readFileSync(path, "utf8");
    rmSync(path);
    return { name, text };
  }
  return assert.fail("nothing was saved");
}

/** Clicks "Copy link", and gives the link. @param {Page} page */
export async function copyLink(page) {
  await page.evaluate(() => {
    navigator.clipboard.writeText = async (text) => void (document.body.dataset.copied = text);
  });
  await page.locator("#share").click();
  return (await page.locator("body[data-copied]").getAttribute("data-copied")) ?? "";
}

/** Waits until the page has caught up with its controls. @param {Page} page */
export async function settled(page) {
  await page.locator("#graph-card[aria-busy=false]").waitFor();
}

/**
 * @param {Page} page
 * @param {string} text
 */
export async function enter(page, text) {
  await page.locator("#sentence").fill(text);
  await page.locator("#sentence").press("Enter");
  await settled(page);
}

/** The graph's nodes from left to right. @param {Page} page */
export async function nodes(page) {
  const found = await page.locator("#graph .node[role=button]").evaluateAll((elements) =>
    elements.map((element) => {
      const frame = /** @type {Element} */ (element.querySelector("rect:not(.ring)"));
      const { x, y, width, height } = frame.getBoundingClientRect();
      const { stroke, strokeDasharray } = getComputedStyle(frame);
      const title = element.querySelector("text")?.textContent;
      return { title, x: x + width / 2, y: y + height / 2, stroke, dashes: strokeDasharray };
    }),
  );
  return found.sort((one, other) => one.x - other.x);
}

/** @param {Page} page */
export async function titles(page) {
  return (await nodes(page)).map(({ title }) => title);
}
