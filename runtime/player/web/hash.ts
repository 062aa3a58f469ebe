// BLAKE3, which names every blob. Browsers do not have it, and hide what they do have from pages on plain HTTP.

const START = [0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19];
const [CHUNK_START, CHUNK_END, PARENT, ROOT] = [1, 2, 4, 8];

/** The word of a block that each of the 112 steps takes: every round permutes the one before. */
const SCHEDULE = [...Array(16).keys()];
for (let step = 0; step < 96; step++) SCHEDULE.push(SCHEDULE[(step & ~15) + parseInt("263a704d1bc59ef8"[step & 15]!, 16)]!);

const state = new Int32Array(16);

const rotated = (word: number, bits: number) => (word >>> bits) | (word << (32 - bits));

/** BLAKE3's function G, on four words of the state and two of the block. */
function mix(a: number, b: number, c: number, d: number, first: number, second: number): void {
  let p = (state[a]! + state[b]! + first) | 0;
  let s = rotated(state[d]! ^ p, 16);
  let r = (state[c]! + s) | 0;
  const q = rotated(state[b]! ^ r, 12);
  state[a] = p = (p + q + second) | 0;
  state[d] = s = rotated(s ^ p, 8);
  state[c] = r = (r + s) | 0;
  state[b] = rotated(q ^ r, 7);
}

/** Mixes the block at `words[at]` into `chain`. */
function compress(chain: number[], words: ArrayLike<number>, at: number, counter: number, length: number, flags: number): number[] {
  for (let index = 0; index < 8; index++) {
    state[index] = chain[index]!;
    state[index + 8] = START[index]!;
  }
  state[12] = counter;
  state[13] = 0;
  state[14] = length;
  state[15] = flags;
  for (let step = 0; step < 112; step += 2) {
    // Four columns and four diagonals take turns.
    const column = (step >> 1) & 3;
    const slant = (step >> 3) & 1;
    const first = words[at + SCHEDULE[step]!]!;
    const second = words[at + SCHEDULE[step + 1]!]!;
    mix(column, 4 + ((column + slant) & 3), 8 + ((column + 2 * slant) & 3), 12 + ((column + 3 * slant) & 3), first, second);
  }
  return chain.map((_, index) => state[index]! ^ state[index + 8]!);
}

const CHUNK_BYTES = 1024;

/** Hashes a file piece by piece, so that the work is done while the rest is on its way. */
export class Hasher {
  #words = new Int32Array(CHUNK_BYTES / 4);
  #chunk = new Uint8Array(this.#words.buffer);
  #length = 0;
  /** How many chunks came before this one. */
  #count = 0;
  /** The chaining value of each complete subtree, from the largest. */
  #subtrees: number[][] = [];

  update(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; ) {
      // The last chunk is compressed with other flags, so a full one waits until more has come.
      if (this.#length === CHUNK_BYTES) this.#pushChunk();
      const piece = bytes.subarray(at, at + CHUNK_BYTES - this.#length);
      this.#chunk.set(piece, this.#length);
      this.#length += piece.length;
      at += piece.length;
    }
  }

  /** The first 96 bits, in hexadecimal. */
  name(): string {
    const last = this.#compressChunk(this.#count ? 0 : ROOT);
    const root = this.#subtrees.reduceRight((right, left, index) => parent(left, right, index ? 0 : ROOT), last);
    const hash = new Uint8Array(new Int32Array(root).buffer, 0, 12);
    return [...hash].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  }

  #pushChunk(): void {
    let chain = this.#compressChunk(0);
    this.#length = 0;
    this.#count++;
    // Each trailing zero bit of the count is a subtree that this chunk completes.
    for (let count = this.#count; count % 2 === 0; count /= 2) chain = parent(this.#subtrees.pop()!, chain, 0);
    this.#subtrees.push(chain);
  }

  #compressChunk(root: number): number[] {
    this.#chunk.fill(0, this.#length);
    let [chain, at] = [START, 0];
    do {
      const left = this.#length - at;
      const flags = (at ? 0 : CHUNK_START) | (left > 64 ? 0 : CHUNK_END | root);
      chain = compress(chain, this.#words, at / 4, this.#count, Math.min(left, 64), flags);
      at += 64;
    } while (at < this.#length);
    return chain;
  }
}

const parent = (left: number[], right: number[], root: number) => compress(START, [...left, ...right], 0, 0, 64, PARENT | root);
