/* tslint:disable */
/* eslint-disable */

export interface Host {
    addView(name: string): void;
    addSky(name: string): void;
    fetch(ticket: number, path: string, isImage: boolean): void;
    run(ticket: number, job: Uint8Array): void;
    cancel(ticket: number): void;
    report(message: string): void;
    beginSpan(name: string): void;
    addProgram(name: string, compileMs: number): void;
}


export class Player {
    free(): void;
    [Symbol.dispose](): void;
    /**
     * See [`web_calls`].
     */
    call(call: number, numbers: Float64Array | number[]): Float64Array;
    camera(): Float64Array;
    deliverImage(ticket: number, image: ImageBitmap): void;
    deliver(ticket: number, bytes: Uint8Array | number[]): void;
    draw(width: number, height: number): void;
    fail(ticket: number, why: string): void;
    goToView(index: number): void;
    hasDay(): boolean;
    heightAt(x: number, z: number, latitude: number, longitude: number): number;
    /**
     * The hour of the day, or -1 in one of the sky's states.
     */
    hour(): number;
    /**
     * Whether frames should be multisampled.
     */
    isOnHigh(): boolean;
    /**
     * Gives the host each program that has been linked.
     */
    listPrograms(): void;
    /**
     * Each of the `lost_contexts` so far lowers the best automatic quality, and halves the memory.
     */
    constructor(gl: WebGLRenderingContext, manifest: Uint8Array | number[], shaders: Uint8Array | number[], host: Host, is_phone: boolean, lost_contexts: number);
    /**
     * When the next frame is due, as `NextFrame` in `stage.ts` counts.
     */
    nextFrame(): number;
    /**
     * X, Y, Z, distance, latitude and longitude of the floor at a point of the screen. Nothing for the sky.
     */
    pick(right: number, up: number, aspect: number): Float64Array;
    playDay(plays: boolean): void;
    playsDay(): boolean;
    /**
     * Returns the width and height to draw at, or nothing if the picture stays.
     */
    prepare(): Float64Array;
    /**
     * An index into `CHOICES`.
     */
    quality(): number;
    /**
     * Call it once the deferred module has been linked in. False if `manifest` or its `shaders` are damaged.
     */
    readDeferred(manifest: Uint8Array | number[], shaders: Uint8Array | number[]): boolean;
    setCamera(numbers: Float64Array | number[]): boolean;
    setQuality(index: number): void;
    showHour(hour: number): boolean;
    showSky(index: number, blends: boolean): void;
    /**
     * The index of the sky's state, or -1 at some hour of the day.
     */
    sky(): number;
    /**
     * Passes the most urgent fetch, or job, to the host. False if there is none.
     */
    startNext(job: boolean): boolean;
    /**
     * In the order of `STATS` in `world.ts`.
     */
    stats(): Float64Array;
    /**
     * The arguments are the fields of [`Input`]. True if the camera has moved.
     */
    steer(elapsed_s: number, turn_x: number, turn_y: number, pan_x: number, pan_y: number, zoom: number, right: number, up: number, forward: number, steer: number, boost: boolean, jump: boolean): boolean;
    /**
     * Takes in what has arrived, and decides what to want.
     */
    stream(width: number, height: number, drafts: boolean, is_stalled: boolean): void;
    tour(tours: boolean): void;
    tours(): boolean;
}

/**
 * What a worker does with each message. The result is empty if the message is not a job.
 */
export function runJob(message: Uint8Array | number[]): Uint8Array;

export type InitInput = RequestInfo | URL | Response | BufferSource | WebAssembly.Module;

export interface InitOutput {
    readonly memory: WebAssembly.Memory;
    readonly sinf: (a: number) => number;
    readonly cosf: (a: number) => number;
    readonly log2f: (a: number) => number;
    readonly __wbg_player_free: (a: number, b: number) => void;
    readonly atan2: (a: number, b: number) => number;
    readonly atan2f: (a: number, b: number) => number;
    readonly player_call: (a: number, b: number, c: number, d: number) => [number, number];
    readonly player_camera: (a: number) => [number, number];
    readonly player_deliver: (a: number, b: number, c: number, d: number) => void;
    readonly player_deliverImage: (a: number, b: number, c: any) => void;
    readonly player_draw: (a: number, b: number, c: number) => void;
    readonly player_fail: (a: number, b: number, c: number, d: number) => void;
    readonly player_goToView: (a: number, b: number) => void;
    readonly player_hasDay: (a: number) => number;
    readonly player_heightAt: (a: number, b: number, c: number, d: number, e: number) => number;
    readonly player_hour: (a: number) => number;
    readonly player_isOnHigh: (a: number) => number;
    readonly player_listPrograms: (a: number) => void;
    readonly player_new: (a: any, b: number, c: number, d: number, e: number, f: any, g: number, h: number) => [number, number, number];
    readonly player_nextFrame: (a: number) => number;
    readonly player_pick: (a: number, b: number, c: number, d: number) => [number, number];
    readonly player_playDay: (a: number, b: number) => void;
    readonly player_playsDay: (a: number) => number;
    readonly player_prepare: (a: number) => [number, number, number, number];
    readonly player_quality: (a: number) => number;
    readonly player_readDeferred: (a: number, b: number, c: number, d: number, e: number) => number;
    readonly player_setCamera: (a: number, b: number, c: number) => number;
    readonly player_setQuality: (a: number, b: number) => void;
    readonly player_showHour: (a: number, b: number) => number;
    readonly player_showSky: (a: number, b: number, c: number) => void;
    readonly player_sky: (a: number) => number;
    readonly player_startNext: (a: number, b: number) => number;
    readonly player_stats: (a: number) => [number, number];
    readonly player_steer: (a: number, b: number, c: number, d: number, e: number, f: number, g: number, h: number, i: number, j: number, k: number, l: number, m: number) => number;
    readonly player_stream: (a: number, b: number, c: number, d: number, e: number) => [number, number];
    readonly player_tour: (a: number, b: number) => void;
    readonly player_tours: (a: number) => number;
    readonly powf: (a: number, b: number) => number;
    readonly runJob: (a: number, b: number) => [number, number];
    readonly __externref_table_alloc: () => number;
    readonly __wbindgen_externrefs: WebAssembly.Table;
    readonly __wbindgen_malloc: (a: number, b: number) => number;
    readonly __wbindgen_realloc: (a: number, b: number, c: number, d: number) => number;
    readonly __wbindgen_free: (a: number, b: number, c: number) => void;
    readonly __externref_table_dealloc: (a: number) => void;
    readonly __wbindgen_start: () => void;
}

export type SyncInitInput = BufferSource | WebAssembly.Module;

/**
 * Instantiates the given `module`, which can either be bytes or
 * a precompiled `WebAssembly.Module`.
 *
 * @param {{ module: SyncInitInput }} module - Passing `SyncInitInput` directly is deprecated.
 *
 * @returns {InitOutput}
 */
export function initSync(module: { module: SyncInitInput } | SyncInitInput): InitOutput;

/**
 * If `module_or_path` is {RequestInfo} or {URL}, makes a request and
 * for everything else, calls `WebAssembly.instantiate` directly.
 *
 * @param {{ module_or_path: InitInput | Promise<InitInput> }} module_or_path - Passing `InitInput` directly is deprecated.
 *
 * @returns {Promise<InitOutput>}
 */
export default function __wbg_init (module_or_path: { module_or_path: InitInput | Promise<InitInput> } | InitInput | Promise<InitInput>): Promise<InitOutput>;
