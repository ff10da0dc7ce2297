// Opening files, downloading them, and the browser's storage.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { COMMAND, enter, ROOT, serve, shows } from "./browser.js";
import { browser, downloaded, drop, onBoth, POWER, ready, reloadOnceStored, scratch } from "./pages.js";

const MAX = { link: "#speed=max" };
const MEDIA = process.env.BC11_MEDIA;

/**
 * @param {string[]} args
 * @param {string} [input]
 */
function command(args, input = "") {
  return execFileSync(COMMAND, args, { input, cwd: scratch, encoding: "utf8" });
}

/** An RK05 that adds one to the digit in its boot block, writes the block back, prints the digit and waits. */
function countingPack() {
  const pack = Buffer.alloc(600 << 10);
  // prettier-ignore
  const program = [
    0o240,
    0o005237, 0o100,              // inc @#100
    0o012700, 0o177412,           // mov #rkda, r0
    0o005010, 0o005040,           // clr (r0); clr -(r0)
    0o012740, 0o177400,           // mov #-256., -(r0)
    0o012740, 3,                  // mov #write + go, -(r0)
    0o105710, 0o100376,           // tstb (r0); bpl .-2
    0o013737, 0o100, 0o177566,    // mov @#100, @#tpb
    0o000777,                     // br .
  ];
  program.forEach((word, index) => pack.writeUInt16LE(word, 2 * index));
  pack.write("0", 0o100);
  return pack;
}

onBoth("a program runs however it was saved", MAX, async (page) => {
  const utf16 = (/** @type {string} */ text) => Buffer.from(text, "utf16le");
  /** @type {((text: string) => string | Buffer)[]} */
  const forms = [
    (text) => text,
    (text) => text.trimEnd(),
    (text) => `\ufeff${text}`,
    (text) => text.replaceAll("\n", "\r\n"),
    (text) => text.replaceAll("\n", "\r"),
    (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
    (text) => utf16(`\ufeff${text}`).swap16(),
    (text) => utf16(text),
    (text) => Buffer.from(text, "latin1"),
    (text) => gzipSync(text),
  ];
  for (const [index, form] of forms.entries()) {
    await drop(page, {
      [index % 2 ? "Größe 1.BC" : "sums.txt"]: form(
        `/* größe */\ndefine f(x) {\n\treturn (x*x)\n}\nf(${index + 11})\n`,
      ),
    });
    await shows(page, `${(index + 11) ** 2}\n`);
    assert.equal((await page.textContent("#lines"))?.trim(), `${(index + 11) ** 2}`);
  }
  await page.setInputFiles("#chooser", { name: "power.dc", mimeType: "text/plain", buffer: Buffer.from("2 100^p\n") });
  await shows(page, POWER);
  await page.waitForFunction(
    () => /** @type {HTMLTextAreaElement} */ (document.getElementById("editor")).value === "2 100^p\n",
  );
  assert.equal(await page.inputValue("#language"), "dc");
});

onBoth("a wrong file gets a message, and the session goes on", { link: "#program=x=6" }, async (page) => {
  const tape = readFileSync(join(ROOT, "images/bc.lda"));
  /** @type {[Record<string, string | Uint8Array>, string][]} */
  const cases = [
    [{ "cat.png": Buffer.from("89504e470d0a1a0a0000", "hex") }, "cat.png: this is not a bc or dc program"],
    [{ "empty.bc": "" }, "empty.bc: the file is empty"],
    [{ "torn.lda": tape.subarray(0, 999) }, "torn.lda: "],
    [{ "old.snap": "bc11snap\x01\0\0\0junkjunk" }, "old.snap: the snapshot is damaged"],
    [{ "blank.dsk": Buffer.alloc(600 << 10) }, "blank.dsk: the pack cannot be booted"],
    [{ "a.lda": tape, "b.lda": tape }, "cannot run together"],
    [{ "cut.gz": gzipSync(tape).subarray(0, 999) }, "cut.gz: the compressed file is damaged"],
    [{ "huge.dsk": Buffer.alloc(65 << 20) }, "huge.dsk: the file is larger than 64 MB"],
  ];
  for (const [files, message] of cases) {
    await drop(page, files);
    await shows(page, message, "#message");
  }
  await enter(page, "x*7");
  await shows(page, "x*7\n42\n");
});

onBoth(
  "our tape can be downloaded and run, and so can an a.out and a command file",
  { link: "#speed=max&dialect=gnu" },
  async (page) => {
    await page.click("#tab-files");
    const { name, bytes } = await downloaded(page, "#save-tape");
    assert.ok(name === "bc-gnu.lda" && bytes.equals(readFileSync(join(ROOT, "images", name))));
    const program = join(mkdtempSync(join(scratch, "image-")), "bc.out");
    command(["image", "bc", "--a-out", program]);
    for (const [file, contents] of Object.entries({ [name]: bytes, "bc.out": readFileSync(program) })) {
      await drop(page, { [file]: contents });
      await shows(page, `${file} is running`, "#message");
      await enter(page, "2^100");
      await shows(page, POWER);
    }
    await drop(page, { "go.ini": "attach rk0 count.dsk\nboot rk0\n", "count.dsk": countingPack() });
    await shows(page, "go.ini", "#other");
    await shows(page, "1");
  },
);

onBoth("snapshots pass between the page and the command", { link: "#program=x=6;x" }, async (page) => {
  await shows(page, "\n6\n");
  await page.click("#tab-files");
  const { bytes } = await downloaded(page, "#save-snapshot");
  writeFileSync(join(scratch, "page.snap"), bytes);
  assert.match(command(["resume", "page.snap"], "x*7\n"), /^42\r$/m);

  const name = `${page.url().slice(0, 4)}.snap`;
  writeFileSync(join(scratch, "script"), `break multiply_short\ncontinue\ndelete\nsave ${name}\nquit\n`);
  command(["--dialect", "gnu", "--debug-script", "script", "-e", "big = 2^100; big"]);
  await drop(page, { [name]: readFileSync(join(scratch, name)) });
  await shows(page, POWER);
  assert.equal(await page.inputValue("#dialect"), "gnu");

  // These were saved at a terminal, in the middle of a line.
  for (const kind of ["bc", "machine", "unix"]) {
    await drop(page, { "old.snapshot": readFileSync(join(ROOT, `tests/terminal/format-1/${kind}.snapshot`)) });
    await page.waitForFunction((kind) => bc11.frame()?.kind === kind && bc11.frame()?.terminal.cursor[1] === 3, kind);
    await enter(page, " 2");
    await shows(page, "1980\nx * 2\n3958\n");
  }
});

onBoth("a changed pack outlasts a restart and a reload, and is not lost unasked", {}, async (page) => {
  await drop(page, { "count.dsk": countingPack() });
  await shows(page, "1");
  await page.click("#restart");
  await shows(page, "2");
  await reloadOnceStored(page);
  await shows(page, "count.dsk is running", "#message");
  await page.click("#stop");
  await shows(page, "Halted", "#state");

  await page.selectOption("#language", "dc");
  await page.click("#question [value=stay]");
  await page.waitForFunction(
    () => /** @type {HTMLSelectElement} */ (document.getElementById("language")).value === "other",
  );
  await page.click("#tab-files");
  await shows(page, "which has changed", "#save-packs");
  await page.selectOption("#language", "bc");
  const { name, bytes } = await downloaded(page, "#question [value=keep]");
  assert.deepEqual([name, bytes.toString("latin1", 0o100, 0o101)], ["count.dsk", "2"]);
  await ready(page);
});

onBoth("a reload restores the session, and a link does not replace it", {}, async (page, address) => {
  await page.selectOption("#kind", "vt52");
  await enter(page, "x = 6; x");
  await shows(page, "\n6\n");
  await page.waitForSelector("body[data-stored=yes]");
  await page.goto(`${address}#program=x=1;x`);
  await shows(page, "\n1\n");
  await enter(page, "x = x + 1; x");
  await shows(page, "\n2\n");
  await reloadOnceStored(page);
  await shows(page, "x = x + 1; x\n2\n");

  await page.goto(address);
  await shows(page, "x = 6; x\n6\n");
  await enter(page, "x*7");
  await shows(page, "x*7\n42\n");
  assert.equal(await page.inputValue("#kind"), "vt52");
  await page.click("#tab-check");
  await shows(page, "agree on 2 lines", "#check-summary");
});

const STORES = {
  "storage is full": () => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("", "QuotaExceededError");
    };
  },
  "no storage": () => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("", "SecurityError");
    };
  },
};
for (const [message, before] of Object.entries(STORES)) {
  onBoth(`"${message}" is reported, and bc works`, { before }, async (page) => {
    await shows(page, message, "#message");
    await enter(page, "2^100");
    await shows(page, POWER);
  });
}

for (const file of ["index.html", "bc11.html"]) {
  test(`packs that are listed beside ${file} load on demand, as the host engine does`, async () => {
    const list = [
      { title: "Counter", files: ["packs/count.dsk.gz"], advice: "It counts its boots." },
      { title: "Lost", files: ["lost.dsk"] },
    ];
    const { address, sent } = await serve({
      "packs.json": JSON.stringify(list),
      "packs/count.dsk.gz": gzipSync(countingPack()),
    });
    const page = await browser.newPage();
    await page.goto(address + file);
    await page.click("#tab-files");
    await page.getByRole("button", { name: "Lost" }).click();
    await shows(page, "lost.dsk could not be loaded: the server answered 404", "#message");
    assert.deepEqual(
      sent.filter(({ name }) => /count|host|machine|dc/.test(name)),
      [],
    );
    await page.getByRole("button", { name: "Counter" }).click();
    await shows(page, "It counts its boots.", "#message");
    await shows(page, "1");
    await page.close();
  });
}

onBoth(
  "Unix V6 boots from a dropped pack, and its bc computes",
  { ...MAX, skip: !MEDIA && "needs BC11_MEDIA" },
  async (page) => {
    await drop(page, { "rk0.img": readFileSync(join(MEDIA ?? "", "rk0.img")) });
    for (const [prompt, line] of [
      ["@", "unix"],
      ["login:", "root"],
      ["# ", "echo '2^100' | bc"],
    ]) {
      await shows(page, prompt);
      await enter(page, line);
    }
    await shows(page, POWER);
    await reloadOnceStored(page);
    await shows(page, POWER);
    await enter(page, "echo '6*7' | bc");
    await shows(page, "\n42\n");
  },
);
