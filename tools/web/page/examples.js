// Lines to click. Each runs in every dialect.

import { button, byId, make } from "./dom.js";
import { focusTerminal } from "./keyboard.js";
import { machine } from "./machine.js";
import { followCursor } from "./screen.js";
import { enter } from "./session.js";
import { isLongBusy } from "./status.js";

const FACTORIAL = `define f(n) {
  if (n < 2) return (1)
  return (n * f(n - 1))
}
f(100)`;

const PRIMES = `scale = 0; for (n = 2; n < 60; n++) {
  for (d = 2; n % d != 0; d++) {}
  if (d == n) n
}`;

const TRIANGLE = `scale = 0; for (n = 0; n < 16; n++) {
  for (k = n; k < 16; k++) " "
  c = 1
  for (k = 0; k <= n; k++) {
    if (c % 2 == 1) "* "
    if (c % 2 == 0) "  "
    c = c * (n - k) / (k + 1)
  }
  "
"}`;

/** @type {[language: string, title: string, text: string, needsLibrary?: boolean][]} */
const EXAMPLES = [
  ["bc", "2 to the 100th", "2^100"],
  ["bc", "√2 to 50 places", "scale = 50; sqrt(2)"],
  ["bc", "π, with -l", "scale = 60; 4*a(1)", true],
  ["bc", "1979 in binary", "obase = 2; 1979; obase = 10"],
  ["bc", "100 factorial", FACTORIAL],
  ["bc", "A prime of 1952", "2^2281 - 1"],
  ["bc", "Primes below 60", PRIMES],
  ["bc", "Pascal's triangle", TRIANGLE],
  ["bc", "Watch the lamps", "for (i = 1; i < 900; i++) x = i^i"],
  ["bc", "Run until Stop", "while (1) {}"],
  ["dc", "2 to the 100th", "2 100^p"],
  ["dc", "√2 to 50 places", "50k 2vp"],
  ["dc", "1979 in binary", "2o 1979p Ao"],
  ["dc", "100 factorial", "[d1-d1<f*]sf 100 lfx p"],
  ["dc", "Fibonacci numbers", "0sa 1sb [lb p d la+ d sb sc sa lc 1000>f]sf lfx"],
  ["dc", "Run until Stop", "[lax]dsax"],
];

export function connectExamples() {
  for (const [language, title, text, needsLibrary] of EXAMPLES) {
    const run = () => {
      // Otherwise it would wait, unseen, behind a line that may never end.
      if (isLongBusy()) machine.call("stop");
      followCursor();
      focusTerminal();
      return enter(text, needsLibrary ? { language, library: true } : { language });
    };
    const code = make("code", "", text);
    byId("examples").append(button(`card for-${language}`, run, make("b", "", title), code));
    byId("chips").append(button(`chip for-${language}`, run, title));
  }
}
