// The terminals' noises, made from filtered hiss and a few tones. Nothing sounds until it is turned on.

import { byId } from "./dom.js";
import { machine } from "./machine.js";

/** @import { Sound } from "#types" */

/** @typedef {[delay: number, hertz: number, seconds: number, loudness: number]} Part */

/** @type {Record<Sound, Part[]>} The bell's parts are tones, and the others' are knocks. */
const PARTS = {
  strike: [
    [0, 2600, 0.025, 0.9],
    [0, 170, 0.06, 1.6],
    [0.045, 900, 0.03, 0.35],
  ],
  space: [
    [0, 150, 0.05, 1],
    [0.045, 800, 0.03, 0.3],
  ],
  feed: [
    [0, 1400, 0.02, 0.4],
    [0.03, 1100, 0.02, 0.4],
    [0.06, 260, 0.05, 0.9],
  ],
  return: [
    [0, 600, 0.14, 0.3],
    [0.12, 95, 0.16, 3],
    [0.12, 1900, 0.04, 0.5],
  ],
  bell: [
    [0, 1870, 0.9, 0.16],
    [0, 4480, 0.45, 0.06],
    [0, 7100, 0.2, 0.03],
  ],
};
/** More than this in a frame would be a buzz. */
const MOST_AT_ONCE = 3;

class Speaker {
  audio = new AudioContext();
  #hiss = new AudioBuffer({ length: this.audio.sampleRate, sampleRate: this.audio.sampleRate });
  #timer = 0;

  constructor() {
    const samples = this.#hiss.getChannelData(0);
    for (let index = 0; index < samples.length; index++) samples[index] = Math.random() * 2 - 1;
  }

  /** @param {Sound[]} sounds */
  play(sounds) {
    this.audio.resume();
    sounds.slice(-MOST_AT_ONCE).forEach((sound, index) => {
      for (const part of PARTS[sound]) this.#playPart(part, sound === "bell", index * 0.011);
    });
    // A context that runs costs the processor something even in silence.
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.audio.suspend(), 4000);
  }

  /**
   * @param {Part} part
   * @param {boolean} isTone
   * @param {number} after
   */
  #playPart([delay, frequency, seconds, loudness], isTone, after) {
    const { audio } = this;
    const start = audio.currentTime + after + delay;
    const source = isTone
      ? new OscillatorNode(audio, { frequency })
      : new AudioBufferSourceNode(audio, { buffer: this.#hiss, detune: Math.random() * 300 });
    const fading = new GainNode(audio);
    fading.gain.setValueAtTime(loudness, start).exponentialRampToValueAtTime(0.001, start + seconds);
    const filter = new BiquadFilterNode(audio, { type: "bandpass", frequency, Q: 1.4 });
    source.connect(filter).connect(fading).connect(audio.destination);
    source.start(start);
    source.stop(start + seconds);
  }
}

export function connectSound() {
  const control = byId("sound", HTMLInputElement);
  /** @type {Speaker | undefined} */
  let speaker;
  control.addEventListener("change", () => {
    if (control.checked) (speaker ??= new Speaker()).play(["bell"]);
  });
  machine.watch(({ sounds }) => {
    if (control.checked && sounds.length) speaker?.play(sounds);
  });
}
