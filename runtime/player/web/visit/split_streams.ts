// Joins the streams that the deferred module is sent as. `publish/split_streams.rs` splits it, and says what each holds.

const enum Stream { Head, Code, Declarations, Branches, Calls, GetsForConstants, GetsForLoads, GetsForFloats, Gets, SetsOfFloats, Sets, LoadOffsets, OtherOffsets, Addends, Integers, Floats, Doubles, Wide, Tail }

const CODE_SECTION = 10;
/** A size is written before it is known, so it is padded to this many bytes. */
const SIZE_BYTES = 4;

const hasFloats = (opcode: number) => opcode >= 0x8b || opcode === 0x2a || opcode === 0x2b || opcode === 0x43 || opcode === 0x44;

export async function joinStreams(encoded: Uint8Array<ArrayBuffer>): Promise<Uint8Array<ArrayBuffer>> {
  const streams = WebAssembly.Module.customSections(await WebAssembly.compile(encoded), "stream").map((section) => new Uint8Array(section));
  const [joined, read] = [new Uint8Array(encoded.length * 2), streams.map(() => 0)];
  let [written, local] = [0, 0];

  const bytes = (stream: Stream, count = streams[stream]!.length) => {
    while (count--) joined[written++] = streams[stream]![read[stream]!++]!;
  };
  /** Copies one number in LEB128, and returns its low bits. */
  const number = (stream: Stream): number => {
    const byte = (joined[written++] = streams[stream]![read[stream]!++]!);
    return byte < 0x80 ? byte : (byte & 0x7f) | (number(stream) << 7);
  };
  const numbers = (stream: Stream, count: number) => {
    while (count--) number(stream);
  };
  const sized = (write: () => void) => {
    const start = (written += SIZE_BYTES);
    write();
    for (let digit = 0; digit < SIZE_BYTES; digit++) joined[start - SIZE_BYTES + digit] = ((written - start) >> (7 * digit)) | (digit < SIZE_BYTES - 1 ? 0x80 : 0);
  };
  /** Each begins with an alignment of zero. */
  const memoryArgument = () => {
    joined[written++] = 0;
    number(Stream.OtherOffsets);
  };
  const loadArgument = (offsets: number[]) => {
    joined[written++] = 0;
    const start = written;
    const zigzag = number(Stream.LoadOffsets);
    let offset = (offsets[local] = (offsets[local] ?? 0) + ((zigzag >> 1) ^ -(zigzag & 1)));
    for (written = start; offset >= 0x80; offset >>= 7) joined[written++] = offset | 0x80;
    joined[written++] = offset;
  };
  const vectorInstruction = () => {
    const opcode = number(Stream.Code);
    if (opcode <= 11 || (opcode >= 84 && opcode <= 93)) memoryArgument();
    if (opcode === 12 || opcode === 13) bytes(Stream.Wide, 16);
    else if ((opcode >= 21 && opcode <= 34) || (opcode >= 84 && opcode <= 91)) bytes(Stream.Code, 1);
  };
  const body = () => {
    numbers(Stream.Declarations, 2 * number(Stream.Declarations));
    const code = streams[Stream.Code]!;
    const loadOffsets: number[] = [];
    for (let depth = 1, opcode = 0; depth; ) {
      const last = opcode;
      opcode = joined[written++] = code[read[Stream.Code]!++]!;
      const next = code[read[Stream.Code]!]!;
      if (opcode === 0x20) local = number(next === 0x41 ? Stream.GetsForConstants : next >= 0x28 && next <= 0x35 ? Stream.GetsForLoads : hasFloats(next) ? Stream.GetsForFloats : Stream.Gets);
      else if (opcode === 0x21 || opcode === 0x22) local = number(hasFloats(last) ? Stream.SetsOfFloats : Stream.Sets);
      else if (opcode === 0x41) number(next === 0x6a ? Stream.Addends : Stream.Integers);
      else if (opcode >= 0x28 && opcode <= 0x35) loadArgument(loadOffsets);
      else if (opcode >= 0x36 && opcode <= 0x3e) memoryArgument();
      else if (opcode === 0x0b) depth--;
      else if (opcode >= 0x02 && opcode <= 0x04) {
        number(Stream.Code);
        depth++;
      } else if (opcode === 0x0c || opcode === 0x0d) number(Stream.Branches);
      else if (opcode === 0x0e) numbers(Stream.Branches, number(Stream.Branches) + 1);
      else if (opcode === 0x10) number(Stream.Calls);
      else if (opcode === 0x11 || opcode === 0x1c) numbers(Stream.Code, 2);
      else if (opcode === 0x42) number(Stream.Wide);
      else if (opcode === 0x43) bytes(Stream.Floats, 4);
      else if (opcode === 0x44) bytes(Stream.Doubles, 8);
      else if (opcode === 0xfd) vectorInstruction();
      else if ((opcode >= 0x23 && opcode <= 0x40) || opcode === 0xd0 || opcode === 0xd2 || opcode === 0xfc) number(Stream.Code);
    }
  };

  bytes(Stream.Head);
  joined[written++] = CODE_SECTION;
  sized(() => {
    for (let count = number(Stream.Declarations); count--; ) sized(body);
  });
  bytes(Stream.Tail);
  return joined.subarray(0, written);
}
