// The recorded cases give the same output and instruction counts in the browser as in the command.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { parse } from "smol-toml";

import { COMMAND, ROOT } from "./browser.js";
import { onBoth, scratch } from "./pages.js";

/** @import { Job } from "#types" */
/** @typedef {{ name: string, input: string, args?: string[], env?: Record<string, string>, files?: Record<string, string> }} Case */

/** @type {Record<string, Partial<Job>>} */
const FLAGS = {
  "-l": { library: true },
  "-lq": { library: true },
  "--mathlib": { library: true },
  "-q": {},
  "-c": { language: "bc-c" },
  "-s": { extensions: "refuse" },
  "-w": { extensions: "warn" },
  "-L": { lineLength: 0 },
  "--v7-rounding": { v7Rounding: true },
};
/** The command refuses its option before any machine runs, and a page has no command line. */
const USAGE_ERROR = "unknown option";

/** @param {Case} recorded */
function optionsOf({ args = [], env = {}, files = {} }) {
  const words = [...(env.BC_ENV_ARGS?.split(" ") ?? []), ...args];
  const length = Number(env.BC_LINE_LENGTH);
  /** @type {Partial<Job>} */
  const options = { lineLength: length === 0 || length > 2 ? length : undefined };
  if ("POSIXLY_CORRECT" in env) options.extensions = "refuse";
  for (const word of words.filter((word) => !(word in files))) Object.assign(options, FLAGS[word] ?? assert.fail(word));
  return { options, programs: words.filter((word) => word in files).map((name) => [name, files[name]]) };
}

/**
 * @param {Case} recorded
 * @param {string} dialect
 */
function runCommand({ input, args = [], env = {}, files = {} }, dialect) {
  const cwd = mkdtempSync(join(scratch, "case-"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const run = spawnSync(COMMAND, ["--stats", "--no-hints", "--dialect", dialect, ...args], { input, env, cwd });
  const [, errors, user, kernel] =
    /^(.*)(?<!kernel )instructions: (\d+)\nkernel instructions: (\d+)\n/s.exec(run.stderr.toString("latin1")) ??
    assert.fail(run.error ?? String(run.stderr));
  return {
    output: run.stdout.toString("latin1"),
    errors,
    status: run.status,
    instructions: Number(user),
    kernelInstructions: Number(kernel),
  };
}

for (const dialect of ["v7", "gnu"]) {
  const folder = join(ROOT, "tests/cases", dialect);
  const cases = readdirSync(folder)
    .flatMap((file) => /** @type {Case[]} */ (parse(readFileSync(join(folder, file), "utf8")).case))
    .filter(({ name }) => name !== USAGE_ERROR);
  /** @type {ReturnType<typeof runCommand>[] | undefined} */
  let expected;

  onBoth(`the ${cases.length} recorded ${dialect} cases`, {}, async (page) => {
    assert.ok(cases.length > 200);
    expected ??= cases.map((recorded) => runCommand(recorded, dialect));
    const jobs = cases.map((recorded) => ({ input: recorded.input, dialect, ...optionsOf(recorded) }));
    const results = await page.evaluate(async (jobs) => {
      const text = (/** @type {Uint8Array} */ bytes) => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
      const results = [];
      for (const { input, dialect, options, programs } of jobs) {
        const files = programs.map(([name, program]) => ({ name, bytes: new TextEncoder().encode(program) }));
        const result = await bc11.run(input, { ...options, dialect, files });
        results.push({ ...result, output: text(result.output), errors: text(result.errors) });
      }
      return results;
    }, jobs);
    for (const [index, { name }] of cases.entries())
      assert.deepEqual({ name, ...results[index] }, { name, ...expected[index] });
  });
}
