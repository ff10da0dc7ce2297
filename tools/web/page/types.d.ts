// What passes between the page and the Rust of `job`, `machine` and `host`.

export type Bytes = Uint8Array<ArrayBuffer>;

export interface NamedFile {
  name: string;
  bytes: Uint8Array;
}

/** The options of a run of bc or dc. */
export interface Job {
  /** `bc`, `dc`, or `bc-c` for `bc -c`. */
  language: string;
  dialect: string;
  library: boolean;
  /** Programs that run before standard input is read. */
  files: NamedFile[];
  extensions?: "allow" | "warn" | "refuse";
  lineLength?: number;
  v7Rounding?: boolean;
}

/** What the controls choose. */
export interface Settings {
  language: string;
  dialect: string;
  library: boolean;
  terminal: string;
  /** Zero is no limit. */
  baud: number;
  speed: string;
}

/** Its size, and each run of characters that look alike with the bits of their attributes. */
export type Line = [size: number, runs: [text: string, attributes: number][]];

export interface TerminalFrame {
  kind: string;
  columns: number;
  /** How many lines have ever left the top of the screen. */
  scrolled: number;
  /** How often the debugger has taken the screen back. When it changes, `departed` starts afresh. */
  rewinds: number;
  /** The last of the lines that have left, which no earlier frame had. */
  departed: Line[];
  rows: Line[];
  cursor: [row: number, column: number];
  isReversed: boolean;
  hasKeypad: boolean;
  leds: number[];
}

/** Lamps go from bit 0, and their brightness from 0 to 8. */
export interface PanelFrame {
  address: number[];
  data: number[];
  status: number[];
  /** The address and the data in octal, once they stand still. */
  readout: string | null;
  switches: number;
  halt: boolean;
  addressKnob: number;
  dataKnob: number;
}

export interface DebuggerFrame {
  place: string;
  registers: [name: string, value: number, hasChanged: boolean][];
  psw: string;
  code: [address: number, text: string, isNext: boolean, hasBreakpoint: boolean][];
  stack: [address: number, word: number][];
  calls: string[];
  log: string[];
}

export interface LiveFrame {
  title: string;
  /** What memory is used for. */
  legend: [name: string, bytes: number][];
  /** For each 32 bytes of data space, the digit of its place in the legend, or a blank. */
  cells: string;
  /** Innermost first. */
  calls: string[];
  /** Oldest first. */
  instructions: [address: number, text: string][];
  isWaiting: boolean;
}

export type Sound = "bell" | "strike" | "space" | "return" | "feed";

export interface Frame {
  /** It goes up with each new session. */
  session: number;
  terminal: TerminalFrame;
  panel: PanelFrame;
  debugger: DebuggerFrame | null;
  live: LiveFrame | null;
  sounds: Sound[];
  notice: string | null;
  caption: string | null;
  tour: {
    chapters: string[];
    chapter: number;
    /** `yielded` while the visitor has the keyboard. */
    state: "playing" | "paused" | "yielded";
    speed: string;
    isKiosk: boolean;
  } | null;
  hints: string[];
  /** `bc` for our bc or dc, `machine` for a tape or packs, and `unix` for an a.out. */
  kind: string;
  title: string;
  model: string;
  baud: number;
  isRunning: boolean;
  isAtPrompt: boolean;
  /** Why the machine has stopped by itself, if it has. It is empty for an ordinary end. */
  ending: string | null;
  pendingInput: number;
  freeMemory: number | null;
  answerTime: string | null;
  instructions: number;
  /** In nanoseconds. */
  emulatedTime: number;
  packs: string[];
  changedPacks: string[];
  /** The name that the debugger's `save` was given. */
  wantedSnapshot: string | null;
}

/** A line and its answer. Their strings, like those of the journal's files, have a character for each byte. */
export type Exchange = [input: string, output: string, state: "Running" | "Answered" | "Interrupted" | "Cut"];

export interface Journal {
  language: string;
  dialect: string;
  library: boolean;
  files: [name: string, text: string][];
  exchanges: Exchange[];
}

/** What `bc11.run` gives. */
export interface Result {
  output: Uint8Array;
  errors: Uint8Array;
  status: number | undefined;
  instructions: number;
  kernelInstructions: number;
}

/** What scripts find as `window.bc11`. */
export interface Scripting {
  run(input: string, options?: Partial<Job> & { instructionLimit?: number }): Promise<Result>;
  frame(): Frame | undefined;
}

declare global {
  var bc11: Scripting;
}
