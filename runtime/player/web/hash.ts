// BLAKE3, which names every blob. Browsers do not have it, and hide what they do have from pages on plain HTTP.

const START = [0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19];
const [CHUNK_START, CHUNK_END, PARENT, ROOT] = [1, 2, 4, 8];

/** The word of a block that each of the 112 steps takes: every round permutes the one before. */
const SCHEDULE = [...Array(16).keys()];
for (let step = 0; step < 96; step++) SCHEDULE.push(SCHEDULE[(step & ~15) + parseInt("263a704d1bc59ef8"[step & 15]!, 16)]!);

const state = new Int32Array(16);

/** Mixes the block at `words[at]` into `chain`. */
function compress(chain: number[], words: ArrayLike<number>, at: number, ...tail: number[]): number[] {
  state.set(START, 8);
  state.set(chain);
  state.set(tail, 12);
  const mix = (sum: number, add: number, target: number, bits: number) => {
    const mixed = state[target]! ^ (state[sum]! += add);
    state[target] = (mixed >>> bits) | (mixed << (32 - bits));
  };
  for (let step = 0; step < 112; step++) {
    // Columns and diagonals take turns, and each is mixed twice.
    const [a, slant, second] = [(step >> 1) & 3, (step >> 3) & 1, step & 1];
    const [b, c, d] = [4 + ((a + slant) & 3), 8 + ((a + 2 * slant) & 3), 12 + ((a + 3 * slant) & 3)];
    mix(a, state[b]! + words[at + SCHEDULE[step]!]!, d, 16 - 8 * second);
    mix(c, state[d]!, b, 12 - 5 * second);
  }
  return chain.map((_, index) => state[index]! ^ state[index + 8]!);
}

/** The first 96 bits, in hexadecimal. */
export function nameOf(bytes: Uint8Array): string {
  const words = new Int32Array((bytes.length >> 2) + 16);
  new Uint8Array(words.buffer).set(bytes);
  const tree = (from: number, to: number, root: number): number[] => {
    if (to - from > 1024) {
      const middle = from + (1 << (31 - Math.clz32(to - from - 1)));
      return compress(START, [...tree(from, middle, 0), ...tree(middle, to, 0)], 0, 0, 0, 64, PARENT | root);
    }
    let [chain, at] = [START, from];
    do {
      const flags = (at > from ? 0 : CHUNK_START) | (at + 64 < to ? 0 : CHUNK_END | root);
      chain = compress(chain, words, at >> 2, from >> 10, 0, Math.min(to - at, 64), flags);
    } while ((at += 64) < to);
    return chain;
  };
  const hash = new Uint8Array(new Int32Array(tree(0, bytes.length, ROOT)).buffer, 0, 12);
  return [...hash].map((byte) => (byte + 256).toString(16).slice(1)).join("");
}
