// nearley on workloads/attachment.ctag's rules. It has no packed forest, so it builds every tree.

import { readFileSync } from "node:fs";

import nearley from "nearley";

/** @param {string} words */
const oneOf = (words) => {
  const members = new Set(words.split(" "));
  return { test: (/** @type {string} */ token) => members.has(token) };
};

const [det, noun] = [oneOf("the a"), oneOf("cat dog hill park lamp")];
const ParserRules = [
  { name: "s", symbols: ["np", "vp"] },
  { name: "np", symbols: [det, noun] },
  { name: "np", symbols: ["np", "pp"] },
  { name: "vp", symbols: [oneOf("saw found"), "np"] },
  { name: "vp", symbols: ["vp", "pp"] },
  { name: "pp", symbols: [oneOf("in on near"), "np"] },
];
const grammar = nearley.Grammar.fromCompiled({ ParserRules, ParserStart: "s" });

const tokens = [];
const utterances = [];
const counts = [];
for (const line of readFileSync(process.argv[2], "utf8").trim().split("\n")) {
  const words = JSON.parse(line).text.split(" ");
  const began = performance.now();
  const parser = new nearley.Parser(grammar);
  for (const word of words) {
    const began = performance.now();
    // @ts-expect-error nearley takes a list of tokens, which its types do not say.
    parser.feed([word]);
    tokens.push((performance.now() - began) / 1000);
  }
  utterances.push((performance.now() - began) / 1000);
  counts.push(`${parser.results.length}`);
}
const parsed = counts.filter((count) => count !== "0").length;
const peak = /VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1];
console.log(
  JSON.stringify({ tokens, utterances, counts, parsed, peak_bytes: Number(peak) * 1024 }),
);
