// What passes between the page and the Rust of `race`. Orders and news have a character for each byte.

export type Order =
  | { kind: "restart" | "send" | "stop"; ticket: number; text: string }
  | { kind: "prove"; ticket: number; isGenuine: boolean; texts: string[] };

/** The state is `working`, `waiting` or `ended`. */
export type News = [state: string, output: string, errors: string, seconds: number];

export interface Answer {
  text: [before: string, lit: string, after: string];
  messages: string;
  clock: string;
  count: string | null;
  /** Its time, as a share of the slowest machine's. */
  share: number;
  isRunning: boolean;
}

export interface Round {
  number: number;
  entry: string;
  mark: "running" | "agreed" | "differed" | "stopped";
  answers: Answer[];
  sentences: string[];
  hints: string[];
}

export interface RaceFrame {
  entrants: [name: string, description: string, isDead: boolean][];
  /** Those that are new or have changed. */
  rounds: Round[];
  message: string | null;
  /** The earlier lines of a statement that is still being typed. */
  unfinished: string;
  isIdle: boolean;
}
