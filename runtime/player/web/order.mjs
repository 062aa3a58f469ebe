// `wasm-dis MODULE.wasm | node order.mjs`: puts each of a module's functions after those that are most like it.
//
// Brotli then finds nearer matches, and longer stretches that one set of codes suits.

import { text } from "node:stream/consumers";

/** The optimiser puts the most called functions first, where an index takes one byte. They stay there. */
const MOST_CALLED = 44;

/** How much the last few functions count in the choice of the next, from the latest. */
const RECENCY = [1, 0.5, 0.25];

const FUNCTION = /^ \(func .*?^ \)\n/gms;

/** How often each pair of neighbouring instructions occurs. */
function bigrams(code) {
  const instructions = code.match(/(?<=\()[^\n()]+/g);
  const counts = new Map();
  for (let at = 0; at < instructions.length; at++) {
    const pair = instructions.slice(at, at + 2).join();
    counts.set(pair, (counts.get(pair) ?? 0) + 1);
  }
  return counts;
}

/** The cosine similarity of every two functions, by their bigrams with TF-IDF weights. */
function similarities(functions) {
  const users = new Map();
  functions.map(bigrams).forEach((counts, index) => {
    for (const [pair, count] of counts) (users.get(pair) ?? users.set(pair, []).get(pair)).push({ index, count });
  });
  const products = functions.map(() => new Float64Array(functions.length));
  for (const sharing of users.values()) {
    const rarity = Math.log(functions.length / sharing.length + 0.3) ** 2;
    if (sharing.length > 1) for (const a of sharing) for (const b of sharing) products[a.index][b.index] += Math.sqrt(a.count * b.count) * rarity;
  }
  return products.map((row, a) => row.map((product, b) => product / Math.sqrt(products[a][a] * products[b][b]) || 0));
}

const source = await text(process.stdin);
const functions = source.match(FUNCTION);
const alike = similarities(functions);
const left = [...functions.keys()];
const order = left.splice(0, MOST_CALLED);
while (left.length) {
  const scores = left.map((next) => RECENCY.reduce((sum, weight, back) => sum + weight * alike[order.at(-1 - back)][next], 0));
  order.push(...left.splice(scores.indexOf(Math.max(...scores)), 1));
}
process.stdout.write(source.replace(FUNCTION, () => functions[order.shift()]));
