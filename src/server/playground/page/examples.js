// A sentence of each kind of coordination, for each grammar that comes with the page.

/** @type {Map<string, [kind: string, sentence: string][]>} */
export const EXAMPLES = new Map([
  [
    "english",
    [
      ["Gapping", "Kim ate pears and Lee plums"],
      ["Shared subject", "Kim peeled a pear and laughed"],
      ["Shared object", "Kim likes and Lee hates pears"],
      ["Both shared", "Kim washed and sliced the pears"],
      ["Shared auxiliary", "Lee will cook and eat"],
      ["Argument cluster", "Kim gave Lee a pear and Sam a plum"],
      ["Gapped chain", "Kim wants to visit Rome and Lee Paris"],
      ["Stripping", "Kim laughed and Lee too"],
      ["Across the board", "what did Kim buy and Lee cook"],
      ["List", "Kim, Lee and Sam laughed"],
      ["Two scopes", "Lee sells ripe pears and plums"],
      ["Unfinished", "Kim likes and"],
    ],
  ],
  [
    "german",
    [
      ["Gapping", "Anna kauft Brot und Peter Käse"],
      ["Shared final verb", "Maria sagt dass Anna Brot und Peter Käse kauft"],
      ["Shared subject", "Anna lacht und tanzt"],
    ],
  ],
  [
    "home",
    [
      ["Two areas", "turn off the kitchen and bedroom lights"],
      ["Two commands", "close the blinds and turn on the kitchen lights"],
      ["Gapping", "set the kitchen lights to 40% and the bedroom lights to 10%"],
    ],
  ],
  ["translation", [["Gapping", "Kim ate pears and Lee plums"]]],
  [
    "cafe.ctag",
    [
      ["Two items", "bring two teas and a small coffee"],
      ["List", "I'd like a bagel, two teas and a coffee with milk"],
      ["Unfinished", "bring two large"],
    ],
  ],
  [
    "commands.yaml",
    [
      ["Two areas", "turn off the kitchen and bedroom lights"],
      ["Two commands", "switch on the radio and dim the office lights to 40 percent"],
    ],
  ],
]);
