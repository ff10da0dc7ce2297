// `npm run pictures [SCREEN...]` writes every view, at each size, to target/web-pictures.

import { join } from "node:path";

import { launch, ROOT, SCREENS, SINGLE_FILE } from "./browser.js";
import { VIEWS } from "./views.js";

const wanted = process.argv.slice(2);
const browser = await launch();
for (const [screen, options] of Object.entries(SCREENS)) {
  if (wanted.length && !wanted.includes(screen)) continue;
  const page = await browser.newPage(options);
  page.on("pageerror", console.error);
  await page.goto(SINGLE_FILE);
  for (const [view, arrange] of Object.entries(VIEWS)) {
    await arrange(page);
    await page.screenshot({ path: join(ROOT, `target/web-pictures/${screen}-${view}.png`), animations: "disabled" });
  }
  await page.close();
}
await browser.close();
