// Chromium, and the playground as a user meets it.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

import { chromium } from "playwright-core";

/** @import { Page } from "playwright-core" */

const folders = (process.env.PATH ?? "").split(delimiter);

/** $CHROMIUM, or `chromium` on the PATH. */
export const CHROMIUM =
  process.env.CHROMIUM ?? folders.map((folder) => join(folder, "chromium")).find(existsSync);

export function launch() {
  return chromium.launch({
    executablePath: CHROMIUM,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
  });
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
