// What `machine/src/operating.rs` gives.

export interface Drive {
  name: string;
  model: string;
  file: string;
  isLocked: boolean;
  /** A pack's size, or how far along a tape is. */
  extent: string;
  /** The latter in hundredths. Only a tape has it. */
  progress: number | null;
  isReading: boolean;
  isWriting: boolean;
}

export interface TerminalTab {
  name: string;
  isShown: boolean;
  hasNews: boolean;
}

export interface OperatorFrame {
  drives: Drive[];
  log: [style: string, text: string][];
  terminals: TerminalTab[];
}
