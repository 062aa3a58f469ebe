// Plays a world's sounds. Nothing is fetched before the visitor's first gesture, while muted, or out of a sound's range.

import type * as Api from "../../farfield.d.ts";
import { indexIn } from "../../visit/api.ts";
import { EventKind } from "../../visit/calls.ts";
import type { Extension } from "../../visit/context.d.ts";
import { iconButton, setIcon } from "../../visit/widgets.ts";

const SPEAKER = "M4 9v6h4l5 4V5L8 9z";
const [SOUNDING, MUTED] = [`${SPEAKER}M16 9a4 4 0 010 6M18.5 6a8 8 0 010 12`, `${SPEAKER}M17 9l5 6M22 9l-5 6`];

/** The time constant with which a level changes. A sudden change would click. */
const GLIDE_S = 0.08;

interface Voice {
  isWanted: boolean;
  recording?: Promise<AudioBuffer>;
  /** While it plays, or waits for its recording. */
  chain?: { source: AudioBufferSourceNode; gain: GainNode; panner: StereoPannerNode };
}

const extend: Extension = (context) => {
  const { annotations: { recordings }, world, calls, stage, session, overlay, memory, on } = context;
  const voices: Voice[] = recordings.map(({ plays }) => ({ isWanted: plays }));
  let audio: AudioContext | undefined;
  session.signal.addEventListener("abort", () => audio?.close());

  const begin = (audio: AudioContext, index: number) => {
    const [voice, { blob, loops, name }] = [voices[index]!, recordings[index]!];
    const [source, gain, panner] = [new AudioBufferSourceNode(audio, { loop: loops }), new GainNode(audio, { gain: 0 }), new StereoPannerNode(audio)];
    const chain = (voice.chain = { source, gain, panner });
    source.connect(gain).connect(panner).connect(audio.destination);
    source.onended = () => voice.chain === chain && want(index, false);
    voice.recording ??= context.download(blob).then((bytes) => audio.decodeAudioData(bytes.buffer));
    voice.recording.then(
      (buffer) => {
        source.buffer = buffer;
        if (voice.chain === chain) source.start();
      },
      (why: unknown) => session.signal.aborted || stage.report(voice, "A sound of this world cannot be played.", `${name}: ${why}`),
    );
    return chain;
  };
  const update = () => {
    setIcon(button, memory.isMuted ? "Unmute" : "Mute", memory.isMuted ? MUTED : SOUNDING);
    const isHeard = memory.hasActed && !memory.isMuted && !document.hidden && !session.signal.aborted;
    if (!isHeard) return void (audio?.state === "running" && audio.suspend());
    audio ??= new AudioContext();
    if (audio.state === "suspended") audio.resume();
    for (const [index, [gain, pan]] of calls.soundLevels().entries()) {
      const voice = voices[index]!;
      const isNew = voice.isWanted && !voice.chain && gain > 0;
      const chain = isNew ? begin(audio, index) : voice.chain;
      // A new sound begins at its full level, or it would lose its attack.
      chain?.gain.gain.setTargetAtTime(gain, audio.currentTime, isNew ? 0 : GLIDE_S);
      chain?.panner.pan.setTargetAtTime(pan, audio.currentTime, GLIDE_S);
    }
  };
  const want = (index: number, isWanted: boolean) => {
    const voice = voices[index]!;
    if (voice.chain?.source.buffer) voice.chain.source.stop();
    [voice.isWanted, voice.chain] = [isWanted, undefined];
    // A single sound that is asked for while muted is missed, and does not wait to startle the visitor later.
    if (memory.isMuted && !recordings[index]!.loops) voice.isWanted = false;
    update();
  };
  const mute = (isMuted: boolean) => {
    memory.isMuted = isMuted;
    update();
  };
  const button = iconButton(overlay, "", "", () => mute(!memory.isMuted));
  button.classList.add("ff-mute");

  for (const type of ["click", "touchend", "keydown"] as const) {
    on(stage.element, type, ({ target }) => {
      // A first tap on the mute button must not start what it is about to silence.
      if (type !== "click" && button.contains(target as Node)) return;
      memory.hasActed = true;
      update();
    });
  }
  on(document, "visibilitychange", update);
  context.eachFrame(update);
  context.hear(([kind, index, plays]) => kind === EventKind.Sound && want(index, !!plays));

  const sounds = recordings.map(({ name }) => name);
  const api: Pick<Api.World, "sounds" | "playSound" | "stopSound" | "muted"> = {
    sounds,
    playSound: (name) => {
      // A click on the page's own button counts as the gesture.
      memory.hasActed ||= !!navigator.userActivation?.hasBeenActive;
      want(indexIn(sounds, name, "sound"), true);
    },
    stopSound: (name) => want(indexIn(sounds, name, "sound"), false),
    get muted() {
      return memory.isMuted;
    },
    set muted(isMuted) {
      mute(!!isMuted);
    },
  };
  Object.defineProperties(world, Object.getOwnPropertyDescriptors(api));
  update();
};

extensions.push(extend);
