// The module travels with the parts of its instructions sorted into streams. Like follows like there, and
// Brotli packs it an eighth smaller. The file is each stream after its length, as four little-endian bytes.

const [OPCODES, BRANCHES, LOCALS, OFFSETS, INTEGERS, FLOATS, WIDE, CALLS, SECTIONS, ALIGNMENTS] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

/** Alignments are only hints, so they are not sent, and come back as zeros. */
const SENT = ALIGNMENTS;

const CODE_SECTION = 10;

interface Cursor {
  bytes: Uint8Array;
  at: number;
}

const cursor = (bytes: Uint8Array): Cursor => ({ bytes, at: 0 });

/** Moves a module from one set of streams to another. The plain side has one cursor for them all. */
function transcode(from: Cursor[], to: Cursor[], sized: (content: () => void) => void): void {
  const byte = (stream: number) => {
    const source = from[stream]!;
    const sink = to[stream]!;
    return (sink.bytes[sink.at++] = source.bytes[source.at++] ?? 0);
  };
  const number = (stream: number): number => {
    const low = byte(stream);
    return low < 128 ? low : low - 128 + 128 * number(stream);
  };
  const repeat = (count: number, move: (stream: number) => unknown, stream: number) => {
    while (count--) move(stream);
  };
  const body = () => {
    repeat(2 * number(OPCODES), number, OPCODES);
    for (let depth = 1; depth && from[OPCODES]!.at < from[OPCODES]!.bytes.length; ) {
      const op = byte(OPCODES);
      // What follows a prefix: 252 is for saturating and bulk operations, and 253 for vectors.
      const second = op > 251 ? number(OPCODES) : -1;
      const vector = op === 253 ? second : -1;
      const isLaneInMemory = vector > 83 && vector < 92;
      if ((op > 39 && op < 63) || (vector >= 0 && vector < 12) || (vector > 83 && vector < 94)) number(ALIGNMENTS), number(OFFSETS);
      else if (op > 31 && op < 35) number(LOCALS);
      else if (op === 65 || op === 66) number(op === 65 ? INTEGERS : WIDE);
      else if (op === 67 || op === 68) repeat(4 * (op - 66), byte, op === 67 ? FLOATS : WIDE);
      else if (op === 16) number(CALLS);
      else if (op > 1 && op < 5) depth++, number(OPCODES);
      else if (op === 11) depth--;
      else if (op > 11 && op < 15) repeat(op === 14 ? number(BRANCHES) + 1 : 1, number, BRANCHES);
      else if (vector === 12 || vector === 13) repeat(16, byte, WIDE);
      else if (op === 252) repeat(second === 10 ? 2 : +(second > 10), number, OPCODES);
      else if (op === 17 || op === 28) repeat(2, number, OPCODES);
      else if ([35, 36, 37, 38, 63, 64, 208, 210].includes(op)) number(OPCODES);
      if (isLaneInMemory || (vector > 20 && vector < 35)) byte(OPCODES);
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
  transcode(streams.map(() => plain), streams, (content) => {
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
  transcode(streams, streams.map(() => plain), (content) => {
    const start = (plain.at += 3);
    content();
    const size = plain.at - start;
    bytes.set([size | 128, (size >> 7) | 128, size >> 14], start - 3);
  });
  return bytes.subarray(0, plain.at);
}
