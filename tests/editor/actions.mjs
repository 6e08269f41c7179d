// What a user does in the workbench, and where things are on its page.
import { screenshots, until } from './support.mjs';

export function actionsIn(page) {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const row = (text) => page.locator('.quick-input-list .monaco-list-row:visible', { hasText: text }).first();
  // A real pointer would raise a tooltip, which may cover the row.
  const pick = (text) => row(text).dispatchEvent('click');

  async function quickOpen(typed) {
    await page.locator('.statusbar').waitFor();
    await press('F1');
    await page.locator('.quick-input-box input').fill(typed);
  }

  async function runCommand(title) {
    // The palette lists what there was when it opened, and an extension may still be loading.
    await until(`the palette lists "${title}"`, async () => {
      await quickOpen(`>${title}`);
      const isListed = await row(title).waitFor({ timeout: 3000 }).then(() => true, () => false);
      if (!isListed) await press('Escape');
      return isListed;
    });
    await pick(title);
  }

  /** Puts the caret on a line and column of the grammar, both from 1. */
  async function goTo(line, column = 1) {
    await page.locator('.editor-group-container').first().locator('.tab.active').click();
    await quickOpen(`:${line}:${column}`);
    await row(`line ${line}`).waitFor();
    await press('Enter');
    await page.locator('.statusbar-item', { hasText: `Ln ${line}, Col ${column}` }).waitFor();
  }

  /** The frame of a view, once it is there. */
  function view(name) {
    return until(`the ${name} view opens`, async () => {
      for (const frame of page.frames()) {
        // A frame may go away while it is asked.
        const isThere = await frame.locator(`body[data-view=${name}] main`).count().catch(() => 0);
        if (isThere) return frame;
      }
    });
  }

  async function hover() {
    await press('Control+K', 'Control+I');
    return page.locator('.monaco-editor .monaco-hover:visible');
  }

  const screenshot = (name) => page.screenshot({ path: `${screenshots}/${name.replace(/\W+/g, '-')}.png` });

  async function screenshotsInBothThemes(name) {
    await runCommand('Notifications: Clear All Notifications');
    for (const [theme, next] of [['light', 'vs-dark'], ['dark', 'vs']]) {
      await page.mouse.move(700, 2);
      await page.waitForTimeout(700);
      await screenshot(`${name}-${theme}`);
      await runCommand('Toggle between Light/Dark Themes');
      await page.locator(`.monaco-workbench.${next}`).waitFor();
    }
  }

  return {
    press,
    pick,
    runCommand,
    goTo,
    view,
    hover,
    screenshot,
    screenshotsInBothThemes,
    errors: () => page.locator('.squiggly-error'),
    selection: () => page.locator('.statusbar-item', { hasText: /\d+ selected/ }),
    line: (text) => page.locator('.view-line', { hasText: text }).first(),
    lens: (text) => page.locator('.codelens-decoration a:visible', { hasText: text }).first(),
    notification: (text) => page.locator('.notification-list-item', { hasText: text }).first(),
    status: (text) => page.locator('.statusbar-item[id$="pcfg.status"]', { hasText: text }),
  };
}
