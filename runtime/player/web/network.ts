// Fetches blobs, and has the browser decode the pictures among them.

/** Few enough that an urgent blob does not share a thin line with many others. */
const MAX_FETCHES = 3;

export async function bytesOf(request: Promise<Response>): Promise<Uint8Array<ArrayBuffer>> {
  const response = await request;
  if (!response.ok) throw `the server answered ${response.status} for ${response.url}`;
  return new Uint8Array(await response.arrayBuffer());
}

export class Network {
  #running = new Map<number, AbortController>();

  hasRoom(): boolean {
    return this.#running.size < MAX_FETCHES;
  }

  /** The bytes, and the width of the picture if they are pixels. */
  async fetch(ticket: number, path: string, isImage: boolean): Promise<[Uint8Array, number]> {
    const controller = new AbortController();
    this.#running.set(ticket, controller);
    try {
      const bytes = await bytesOf(fetch(path, { signal: controller.signal }));
      return isImage ? await pixelsOf(bytes) : [bytes, 0];
    } finally {
      this.#running.delete(ticket);
    }
  }

  cancel(ticket: number): void {
    this.#running.get(ticket)?.abort();
  }
}

async function pixelsOf(file: Uint8Array<ArrayBuffer>): Promise<[Uint8Array, number]> {
  const bitmap = await createImageBitmap(new Blob([file]), { colorSpaceConversion: "none" });
  const { width, height } = bitmap;
  const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  if (!context) throw "this browser cannot read pictures";
  context.drawImage(bitmap, 0, 0);
  return [new Uint8Array(context.getImageData(0, 0, width, height).data.buffer), width];
}
