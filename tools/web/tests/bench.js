// `npm run bench`: the figures of docs/web.md. BC11 names an optimised build of the command. It needs Linux.

import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

import { enter, gzippedSize, launch, ROOT, SCREENS, serve, shows } from "./browser.js";

/** @import { Page } from "playwright-core" */

const command = process.env.BC11 ?? `${ROOT}/target/release/bc11`;
/** A browser has no translator, so the command does without its own. */
const INTERPRETING = { ...process.env, BC11_EXECUTION: "blocks" };
const WORKLOADS = {
  "a small loop": "for (i = 0; i < 100000; i++) s = s + i % 7; s",
  "long powers": "for (i = 0; i < 100; i++) x = 7^4000; length(x)",
  "square roots": "scale = 99; for (i = 2; i < 500; i++) x = sqrt(i); length(x)",
};

const browser = await launch();
const processes = await browser.newBrowserCDPSession();
const { address, sent } = await serve();

/** The seconds that all the browser's processes have run, which a busy computer changes little. */
async function processorTime() {
  const { processInfo } = await processes.send("SystemInfo.getProcessInfo");
  return processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
}

/** @param {string} link */
async function open(link) {
  const page = await browser.newPage(SCREENS.laptop);
  await page.goto(address + link);
  await shows(page, "Ready", "#state");
  return page;
}

/** @param {Page} page */
function clock(page) {
  return page.evaluate(() => ({
    wall: performance.now() / 1e3,
    emulated: (bc11.frame()?.emulatedTime ?? 0) / 1e9,
    instructions: bc11.frame()?.instructions ?? 0,
  }));
}

/**
 * The moment at which the page shows an answer, in milliseconds since it was asked for.
 * @param {Page} page
 * @param {number} lines How many the terminal will then have printed.
 * @returns {Promise<number>}
 */
function answered(page, lines) {
  return page.evaluate(
    (lines) =>
      new Promise((resolve) => {
        const look = () => (bc11.frame()?.terminal.cursor[0] ?? 0) >= lines && resolve(performance.now());
        new MutationObserver(look).observe(document.body, { childList: true, subtree: true });
        look();
      }),
    lines,
  );
}

async function firstAnswer() {
  const times = [];
  for (let round = 0; round < 5; round++) {
    sent.length = 0;
    const page = await browser.newPage(SCREENS.laptop);
    await page.goto(`${address}#program=2%5E100`, { waitUntil: "domcontentloaded" });
    times.push(Math.round(await answered(page, 2)));
    await page.close();
  }
  const size = gzippedSize(sent);
  console.log(`First answer: ${size} bytes gzipped, in ${times.sort((a, b) => a - b).join(", ")} ms`);
}

/**
 * The seconds that a process or a thread has run; with an offset of 2, those of its children that have ended.
 * @param {string} folder Its place under /proc.
 */
function secondsOf(folder, offset = 0) {
  const fields = readFileSync(`${folder}/stat`, "utf8").split(") ")[1].split(" ");
  return (Number(fields[11 + offset]) + Number(fields[12 + offset])) / 100;
}

async function workerTime() {
  const { processInfo } = await processes.send("SystemInfo.getProcessInfo");
  const threads = processInfo
    .filter(({ type }) => type === "renderer")
    .flatMap(({ id }) => readdirSync(`/proc/${id}/task`).map((thread) => `/proc/${id}/task/${thread}`));
  const workers = threads.filter((thread) => readFileSync(`${thread}/comm`, "utf8").startsWith("DedicatedWorker"));
  return workers.reduce((sum, thread) => sum + secondsOf(thread), 0);
}

async function flatOut() {
  const page = await open("#speed=max");
  for (const [index, [name, line]] of Object.entries(WORKLOADS).entries()) {
    const [before, start] = [secondsOf("/proc/self", 2), performance.now()];
    const run = spawnSync(command, { input: `${line}\n`, env: INTERPRETING });
    if (run.status !== 0) throw run.error ?? new Error(String(run.stderr));
    const [nativeWall, nativeTime] = [(performance.now() - start) / 1e3, secondsOf("/proc/self", 2) - before];
    const [timeBefore, first] = [await workerTime(), await clock(page)];
    await enter(page, line);
    const wall = (await answered(page, 2 * index + 2)) / 1e3 - first.wall;
    const time = (await workerTime()) - timeBefore;
    const millions = ((await clock(page)).instructions - first.instructions) / 1e6;
    console.log(
      `At max, ${name}: ${(nativeWall / wall).toFixed(2)} of the interpreter's speed by the clock, and ` +
        `${(nativeTime / time).toFixed(2)} by processor time (${(millions / time).toFixed(0)} million instructions a second)`,
    );
  }
  await page.close();
}

async function realSpeed() {
  const page = await open("#speed=real");
  await enter(page, "while (1) x = 7^400");
  await sleep(2000);
  const [before, first] = [await processorTime(), await clock(page)];
  const changes = await page.evaluate(async () => {
    /** @type {number[]} */
    const times = [];
    const face = /** @type {Element} */ (document.getElementById("face"));
    new MutationObserver(() => times.push(performance.now())).observe(face, { attributes: true, subtree: true });
    await new Promise((resolve) => setTimeout(resolve, 5000));
    return times;
  });
  const [time, last] = [(await processorTime()) - before, await clock(page)];
  const [wall, gap] = [
    last.wall - first.wall,
    Math.max(...changes.slice(1).map((time, index) => time - changes[index])),
  ];
  console.log(
    `At real: ${((last.emulated - first.emulated) / wall).toFixed(3)} of the 11/70's speed, on ${((100 * time) / wall).toFixed(0)}% ` +
      `of a core; the lamps change ${(changes.length / 5).toFixed(0)} times a second, at most ${gap.toFixed(0)} ms apart`,
  );
  await page.close();
}

async function idle() {
  const page = await open("#program=2%5E100");
  await sleep(3000);
  for (const when of ["in the first 10 s", "in the next 10 s"]) {
    const before = await processorTime();
    await sleep(10_000);
    console.log(`At the prompt, ${when}: ${((100 * ((await processorTime()) - before)) / 10).toFixed(1)}% of a core`);
  }
  await page.close();
}

const wanted = process.argv.slice(2);
for (const [name, measure] of Object.entries({ first: firstAnswer, max: flatOut, real: realSpeed, idle })) {
  if (wanted.length === 0 || wanted.includes(name)) await measure();
}
await browser.close();
