// The module travels with the parts of its instructions sorted into streams. Like follows like there, and
// Brotli packs it a seventh smaller. The file is each stream after its length, as four little-endian bytes.

const [OPCODES, DECLARED, BRANCHES, GETS, SETS, LOADS, STORES, ADDED, OPERANDS, INTEGERS, FLOATS, WIDE, CALLS, SECTIONS, ALIGNMENTS] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14,
];

/** Alignments are only hints, so they are not sent, and come back as zeros. */
const SENT = ALIGNMENTS;

const CODE_SECTION = 10;

/** More than any function has. */
const LOCALS = 999;
const IN_ORDER = Int16Array.from(Array(LOCALS).keys());

interface Cursor {
  bytes: Uint8Array;
  at: number;
}

const cursor = (bytes: Uint8Array): Cursor => ({ bytes, at: 0 });

/** Moves a module from one set of streams to another. The plain side has one cursor for them all. */
function transcode(packs: boolean, from: Cursor[], to: Cursor[], sized: (content: () => void) => void): void {
  // This runs once, before the first picture and mostly unoptimised: its hot parts make no arrays and no closures.
  const read = (stream: number) => from[stream]!.bytes[from[stream]!.at++] ?? 0;
  const write = (stream: number, byte: number) => (to[stream]!.bytes[to[stream]!.at++] = byte);
  const byte = (stream: number) => write(stream, read(stream));
  const number = (stream: number, take = byte): number => {
    const low = take(stream);
    return low < 128 ? low : low - 128 + 128 * number(stream, take);
  };
  const repeat = (count: number, move: (stream: number) => unknown, stream: number) => {
    while (count--) move(stream);
  };
  const put = (stream: number, value: number) => {
    for (; value > 127; value >>= 7) write(stream, value | 128);
    write(stream, value);
  };

  const body = () => {
    // A local is sent as how recently it was used, and an offset as the step from the last one on the same local.
    // To know which that is, the stack is followed: roughly, but alike on both sides.
    const recent = IN_ORDER.slice();
    const [stack, lastOffsets]: [number[], Int32Array] = [[], new Int32Array(LOCALS + 1)];
    const offset = (isStore: boolean) => {
      number(ALIGNMENTS);
      if (isStore) stack.pop();
      const stream = isStore ? STORES : LOADS;
      const base = stack.pop() ?? LOCALS;
      const taken = number(stream, read);
      const last = lastOffsets[base]!;
      const given = packs ? ((taken - last) << 1) ^ ((taken - last) >> 31) : last + ((taken >> 1) ^ -(taken & 1));
      put(stream, given);
      lastOffsets[base] = packs ? taken : given;
      if (!isStore) stack.push(LOCALS);
    };
    const local = (op: number) => {
      const stream = op > 32 ? SETS : GETS;
      const taken = number(stream, read);
      const index = packs ? taken : recent[taken]!;
      let age = packs ? recent.indexOf(taken) : taken;
      put(stream, packs ? age : index);
      while (age) recent[age] = recent[--age]!;
      recent[0] = index;
      if (op > 32) stack.pop();
      if (op !== 33) stack.push(index);
    };
    // Integers are sorted by what is done with them.
    const integer = () => {
      let { bytes, at } = from[OPCODES]!;
      if (packs) while (bytes[at++]! > 127);
      const next = bytes[at]!;
      number(next === 106 ? ADDED : next > 69 && next < 120 ? OPERANDS : INTEGERS);
    };

    repeat(2 * number(DECLARED), number, DECLARED);
    for (let depth = 1; depth && from[OPCODES]!.at < from[OPCODES]!.bytes.length; ) {
      const op = byte(OPCODES);
      // What follows a prefix: 252 is for saturating and bulk operations, and 253 for vectors.
      const second = op > 251 ? number(OPCODES) : -1;
      const vector = op === 253 ? second : -1;
      const isLaneInMemory = vector > 83 && vector < 92;
      if ((op > 39 && op < 63) || (vector >= 0 && vector < 12) || (vector > 83 && vector < 94)) offset((op > 53 && op < 63) || vector === 11);
      else if (op > 31 && op < 35) local(op);
      else if (op === 65) integer();
      else if (op === 66) number(WIDE);
      else if (op === 67 || op === 68) repeat(4 * (op - 66), byte, op === 67 ? FLOATS : WIDE);
      else if (op === 16) number(CALLS);
      else if (op > 1 && op < 5) depth++, number(OPCODES);
      else if (op === 11) depth--;
      else if (op > 11 && op < 15) repeat(op === 14 ? number(BRANCHES) + 1 : 1, number, BRANCHES);
      else if (vector === 12 || vector === 13) repeat(16, byte, WIDE);
      else if (op === 252) repeat(second === 10 ? 2 : +(second > 10), number, OPCODES);
      else if (op === 17 || op === 28) repeat(2, number, OPCODES);
      else if ((op > 34 && op < 39) || op === 63 || op === 64 || op === 208 || op === 210) number(OPCODES);
      if (isLaneInMemory || (vector > 20 && vector < 35)) byte(OPCODES);
      if (op > 64 && op < 69) stack.push(LOCALS);
      if ((op > 69 && op < 121) || (op > 145 && op < 153) || (op > 159 && op < 167)) stack.pop();
    }
  };
  repeat(8, byte, SECTIONS);
  while (from[SECTIONS]!.at < from[SECTIONS]!.bytes.length) {
    if (byte(SECTIONS) === CODE_SECTION) sized(() => repeat(number(OPCODES), () => sized(body), 0));
    else repeat(number(SECTIONS), byte, SECTIONS);
  }
}

export function pack(module: Uint8Array): Uint8Array {
  const plain = cursor(module);
  const streams = Array.from({ length: SENT + 1 }, () => cursor(new Uint8Array(module.length)));
  transcode(true, streams.map(() => plain), streams, (content) => {
    while (module[plain.at++]! > 127);
    content();
  });
  const framed = ({ bytes, at }: Cursor) => [...[0, 8, 16, 24].map((shift) => at >> shift), ...bytes.subarray(0, at)];
  return new Uint8Array(streams.slice(0, SENT).flatMap(framed));
}

export function unpack(file: Uint8Array): Uint8Array<ArrayBuffer> {
  const streams: Cursor[] = [];
  for (let at = 0; at < file.length; ) {
    const length = new DataView(file.buffer, file.byteOffset).getUint32(at, true);
    streams.push(cursor(file.subarray(at + 4, (at += 4 + length))));
  }
  if (streams.length !== SENT) throw "the player is damaged";
  streams.push(cursor(new Uint8Array()));
  const bytes = new Uint8Array(2 * file.length);
  const plain = cursor(bytes);
  transcode(false, streams, streams.map(() => plain), (content) => {
    const start = (plain.at += 3);
    content();
    const size = plain.at - start;
    bytes.set([size | 128, (size >> 7) | 128, size >> 14], start - 3);
  });
  return bytes.subarray(0, plain.at);
}
