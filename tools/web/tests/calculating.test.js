// Typing, the controls, links, the editor and the host engine.

import assert from "node:assert/strict";

import { enter, SCREENS, shows } from "./browser.js";
import { downloaded, onBoth, POWER, ready } from "./pages.js";

/** @import { Page } from "playwright-core" */

const MAX = { link: "#speed=max" };

/**
 * @param {Page} page
 * @param {string} text
 */
function paste(page, text) {
  return page.$eval(
    "#keys",
    (field, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    },
    text,
  );
}

onBoth("it opens at a bc that takes keys, and its text can be selected and heard", {}, async (page) => {
  await ready(page);
  await page.keyboard.type("2^109");
  for (const key of ["Backspace", "0", "Enter"]) await page.keyboard.press(key);
  await shows(page, `2^100\n${POWER}\n`);
  await shows(page, POWER, "#speech");
  await page
    .getByText(POWER)
    .first()
    .dblclick({ position: { x: 20, y: 5 } });
  assert.equal(await page.evaluate(() => getSelection()?.toString().trim()), POWER);
  await page.keyboard.type("x");
  for (const key of ["ArrowUp", "Home", "1", "+", "Enter"]) await page.keyboard.press(key);
  await shows(page, "1+2^100\n1267650600228229401496703205377\n");
});

onBoth("the controls choose the program, the dialect, -l and the line", {}, async (page) => {
  await page.selectOption("#dialect", "gnu");
  await page.waitForFunction(() => bc11.frame()?.title === "gnu bc");
  await page.check("#library");
  await page.waitForFunction(() => bc11.frame()?.session === 3);
  await enter(page, "total = 4*a(1); total");
  await shows(page, "3.14159265358979323844\n");
  await page.selectOption("#language", "dc");
  await page.waitForFunction(() => bc11.frame()?.title === "gnu dc");
  await page.selectOption("#kind", "teletype");
  await page.waitForFunction(() => bc11.frame()?.baud === 110);
  await page.selectOption("#baud", "9600");
  await enter(page, "6 7*p");
  await shows(page, "6 7*P\n42\n");
  await enter(page, "q");
  await shows(page, "dc has ended", "#message");
  await page.click("#restart");
  await ready(page);
  assert.equal((await page.textContent("#lines"))?.trim(), "");
});

onBoth("Stop ends an endless loop and an endless flood, and the variables survive", MAX, async (page) => {
  for (const [line, sign] of [
    ["x = 7; 11; while(1){}", "\n11\n"],
    ["while(1) x*2", "\n14\n14\n"],
  ]) {
    await enter(page, line);
    await shows(page, sign);
    await page.click("#stop");
    await ready(page);
  }
  await enter(page, "x*6");
  await shows(page, "x*6\n42\n");
});

onBoth("a paste of 100 KB arrives whole", MAX, async (page) => {
  const lines = Array.from({ length: 2500 }, (_, index) => `s = s + ${index} /* ${"padding ".repeat(3)}*/`);
  const text = `${lines.join("\r\n")}\r\ns\r\n`;
  assert.ok(text.length > 100_000);
  await paste(page, text);
  await shows(page, "\ns\n3123750\n");
  await page.click("#tab-files");
  const { bytes } = await downloaded(page, "#save-transcript");
  assert.equal(String(bytes), `${lines.join("\n")}\ns\n3123750\n`);
});

for (const dialect of ["v7", "gnu"]) {
  onBoth(`every example runs in ${dialect}`, { link: `#speed=max&dialect=${dialect}` }, async (page) => {
    const endings = {
      bc: [
        POWER,
        "1.41421356237309504880",
        "3.1415926535897932",
        "11110111011",
        "\n9332621544",
        "836351\n",
        "53\n59\n",
        "* ".repeat(15),
        "i^i\n",
      ],
      dc: [POWER, "1.41421356237309504880", "11110111011", "\n9332621544", "610\n987\n"],
    };
    for (const [language, texts] of Object.entries(endings)) {
      await page.selectOption("#language", language);
      for (const [index, text] of texts.entries()) {
        await ready(page);
        await page.locator(`#examples .for-${language}`).nth(index).click();
        await shows(page, text);
        assert.doesNotMatch(`${await page.textContent("#lines")}${await page.textContent("#message")}`, /error|Hint/);
      }
    }
  });
}

onBoth("a hint offers the dialect that would take the line", {}, async (page) => {
  await enter(page, "x = 2; x += 3; x");
  await shows(page, "Try in gnu", "#offer");
  await page.click("#offer");
  await shows(page, "x\n5\n");
});

onBoth("the editor runs a program afresh, or types it in, and keeps it", MAX, async (page) => {
  await page.click("#tab-editor");
  await page.click("#run");
  await shows(page, "2.718281828459045235360287471352662497757247093699959574966967\n");
  await page.fill("#editor", "e(5)");
  await page.click("#type-in");
  await shows(page, "e(5)\n2.71828\n");
  await page.keyboard.type("111*111\n");
  await shows(page, "\n12321\n");
  await page.reload();
  await page.waitForFunction(
    () => /** @type {HTMLTextAreaElement} */ (document.getElementById("editor")).value === "e(5)",
  );
});

onBoth(
  "a link runs its program with its settings, and the button makes such a link",
  {
    link: "#program=pi=4*a(1);%20pi+1%0Ascale=0;7%4&dialect=gnu&l&terminal=vt52&speed=10x",
    permissions: ["clipboard-read", "clipboard-write"],
  },
  async (page, address) => {
    const answers = "pi=4*a(1); pi+1\n4.14159265358979323844\nscale=0;7%4\n3\n";
    await shows(page, answers);
    await enter(page, "2^100");
    await shows(page, POWER);
    await page.click("#link");
    await shows(page, "copied", "#message");
    const link = await page.evaluate(() => navigator.clipboard.readText());
    assert.ok(
      link.startsWith(`${address}#program=`) && link.endsWith("2%5E100&dialect=gnu&terminal=vt52&speed=10x&l=1"),
      link,
    );
    await page.goto("about:blank");
    await page.goto(link);
    await shows(page, `${answers}2^100\n${POWER}\n`);
    await page.goto(`${address}#program=2%20100%5Ep&language=dc`);
    await shows(page, `2 100^p\n${POWER}\n`);
  },
);

const MARKUP = "<img src=x onerror=alert(1)>";
onBoth(
  "text from a link or the guest stays text",
  { link: `#${encodeURIComponent(MARKUP)}&speed=fast&program=%04${encodeURIComponent(`"${MARKUP}"`)}` },
  async (page) => {
    await shows(page, `"${MARKUP}"\n${MARKUP}`);
    await shows(page, "no setting called <img src=x", "#message");
    await shows(page, "speed must be real, max", "#message");
    await page.click("#tab-check");
    await shows(page, MARKUP, "#check-lines");
    assert.equal(await page.locator("img").count(), 0);
    const policy = await page.getAttribute("meta[http-equiv=Content-Security-Policy]", "content");
    assert.match(
      policy ?? "",
      /^default-src 'none'; script-src( 'sha256-[^ ]+')+ 'wasm-unsafe-eval'; style-src 'sha256-[^ ]+';/,
    );
  },
);

onBoth("one click checks the session on the host engine", { link: "#speed=max&dialect=gnu" }, async (page) => {
  for (const line of ["define f(x) {", "return x^100 }", "f(2)", "1/0", "5; while(1){}"]) await enter(page, line);
  await shows(page, "\n5\n");
  await page.click("#stop");
  await ready(page);
  await enter(page, "3 +* 4");
  await enter(page, "x = 10^200000; 77");
  await shows(page, "too large");
  await ready(page);
  await page.click("#tab-check");
  await shows(
    page,
    "agree on 5 lines, byte for byte. The PDP-11 had no room for 1 line. You stopped 1 line.",
    "#check-summary",
  );
  await shows(page, POWER, "#check-lines");
  await shows(page, "Malachite", "#notice");
  await shows(page, "Lesser General Public License", "#notice");
});

onBoth("the check finds a wrong answer", { link: "#program=x=123456789" }, async (page) => {
  await shows(page, "x=123456789\n");
  await ready(page);
  await page.click("#tab-debugger");
  // Spoils multiplication, by making it return at once.
  for (const command of ["deposit u:i:Int::multiply_short 207", "continue"]) {
    await page.fill("#command", command);
    await page.press("#command", "Enter");
  }
  await ready(page);
  await enter(page, "x*x");
  await page.waitForFunction(() => (bc11.frame()?.terminal.cursor[0] ?? 0) > 2);
  await page.click("#tab-check");
  await shows(page, "The engines differ on 1 line.", "#check-summary");
  await shows(page, "15241578750190521", "#check-lines");
});

onBoth("Stop ends a huge power on the host engine", { link: "#dialect=gnu&program=7%5E99999999" }, async (page) => {
  await shows(page, "99\n");
  await page.click("#tab-check");
  await shows(page, "at line 1 of 1", "#check-summary");
  const worker = page.workers().at(-1);
  await Promise.all([worker?.waitForEvent("close"), page.click("#stop")]);
  await shows(page, "The check was stopped.", "#check-summary");
});

onBoth("the tour plays to its end, where it races the host engine", { link: "#tour" }, async (page) => {
  await shows(page, "1979. This is bc", "#message");
  await page.evaluate(() => {
    const message = /** @type {HTMLElement} */ (document.getElementById("message"));
    const keep = () => (message.dataset.said += message.textContent);
    new MutationObserver(keep).observe(message, { childList: true });
  });
  await page.selectOption("#speed", "max");
  await shows(page, "The keyboard is yours", "#message");
  assert.match((await page.getAttribute("#message", "data-said")) ?? "", /on paper.*The same 61 digits on both/);
  assert.equal(await page.inputValue("#kind"), "vt100");
});

onBoth("a phone has a keypad", SCREENS.phone, async (page) => {
  for (const name of ["scale=", "5", ";", "sqrt(", "3", "Rub out", "2", ")", "Return"]) {
    await page.getByRole("button", { name, exact: true }).tap();
  }
  await shows(page, "scale=5;sqrt(2)\n1.41421\n");
  await page.locator(".chip").first().tap();
  await shows(page, POWER);
  assert.deepEqual(await page.evaluate(() => [document.body.scrollWidth, document.body.scrollHeight]), [390, 844]);
});
