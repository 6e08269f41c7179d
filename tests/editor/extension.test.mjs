// The packaged extension in a real workbench, on an induced grammar. The tests share one window, in order.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { after, afterEach, before, test } from 'node:test';

import { openWorkbench, repository } from './workbench.mjs';

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'pcfg-'));
const corpus = process.env.PCFG_DATA ? `${process.env.PCFG_DATA}/text/geoquery.txt` : 'examples/questions.txt';
let workbench, page;

const line = (text) => page.locator('.view-line', { hasText: text }).first();
const errors = () => page.locator('.squiggly-error');

async function runCommand(title) {
  await page.keyboard.press('F1');
  await page.locator('.quick-input-box input').fill(`>${title}`);
  await page.locator('.quick-input-list .monaco-list-row', { hasText: title }).first().click();
}

async function hoverOn(row, column) {
  await page.keyboard.press('Escape');
  await row.click({ position: { x: 2, y: 8 } });
  await page.keyboard.press('Home');
  for (let moved = 0; moved < column; moved++) await page.keyboard.press('ArrowRight');
  await page.keyboard.press('Control+K');
  await page.keyboard.press('Control+I');
  return page.locator('.monaco-hover:visible');
}

before(async () => {
  fs.mkdirSync(`${scratch}/project`);
  execFileSync(process.env.PCFG_BINARY, ['induce', corpus, '-o', `${scratch}/project/learned.pcfg`], { cwd: repository });
  workbench = await openWorkbench(scratch, `${scratch}/project/learned.pcfg`);
  page = workbench.page;
  await page.locator('.codelens-decoration a').first().waitFor({ timeout: 120_000 });
  await page.keyboard.press('Control+B');
}, { timeout: 240_000 });

afterEach((context) => page.screenshot({ path: `${repository}/.cache/screenshots/${context.name.replace(/\W+/g, '-')}.png` }));

after(async () => {
  await workbench?.close();
  fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
});

test('hover on a nonterminal', async () => {
  await (await hoverOn(line(/^S\s->/), 0)).getByText('Typical yields').waitFor();
  assert.equal(await errors().count(), 0);
});

test('the lens generates', async () => {
  await page.keyboard.press('Escape');
  await page.locator('.codelens-decoration a', { hasText: 'Generate' }).first().click();
  await line(/^From\sS\s/).waitFor();
  await line(/^\d\S+\s+(what|which|how)\s/).waitFor();
});

test('a diagnostic appears', async () => {
  await line(/^%start/).click();
  await page.keyboard.press('End');
  await page.keyboard.insertText("\nFresh -> owls [0.25] | '<img src=x>' '[a](command:b)'");
  await errors().first().waitFor();
  await (await hoverOn(line(/^Fresh/), 10)).getByText('owls has no rules').waitFor();
});

test('a quick fix makes it go', async () => {
  await page.keyboard.press('Escape');
  await page.keyboard.press('Control+.');
  await page.locator('.action-widget').getByText("Quote 'owls' here").waitFor();
  await page.keyboard.press('Enter');
  await errors().first().waitFor({ state: 'detached' });
});

test('hover gives a probability and keeps words as text', async () => {
  const hover = await hoverOn(line(/^Fresh/), 28);
  await hover.getByText('Probability 0.75').waitFor();
  assert.match(await hover.innerText(), /<img\ssrc=x>'\s'\[a\]\(command:b\)/);
  assert.equal(await hover.locator('img, a[data-href^="command:b"]').count(), 0);
});

test('the context menu generates from unsaved text', async () => {
  await page.keyboard.press('Escape');
  await line(/^Fresh/).click({ button: 'right', position: { x: 10, y: 8 } });
  await page.getByRole('menuitem', { name: 'Generate Sentences' }).hover();
  await page.keyboard.press('Enter');
  await line(/^0\.75\s+<img/).waitFor();
});

test('the palette generates from the start symbol on a comment', async () => {
  await line(/^#\scorpus/).click({ position: { x: 30, y: 8 } });
  await runCommand('PCFG: Generate Sentences');
  await line(/^From\sS\s/).waitFor();
});

test('a missing binary gets advice', async () => {
  fs.mkdirSync(`${scratch}/project/.vscode`);
  fs.writeFileSync(`${scratch}/project/.vscode/settings.json`, JSON.stringify({ 'pcfg.server.path': './no-such-program' }));
  await page.reload();
  await page.locator('.notification-list-item', { hasText: 'names no program that can be run' }).first().waitFor({ timeout: 90_000 });
});
