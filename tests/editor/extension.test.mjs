// The packaged extension in a real workbench, on a grammar that it induces. The tests share one window, in order.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { after, before } from 'node:test';

import { openWorkbench, repository, step } from './workbench.mjs';

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'pcfg-'));
const source = path.resolve(repository, process.env.PCFG_DATA ? `${process.env.PCFG_DATA}/text/geoquery.txt` : 'examples/questions.txt');
const project = `${scratch}/project`;
const corpus = `${project}/${path.basename(source)}`;
const sentences = fs.readFileSync(source, 'utf8').trim().split('\n');
const HOSTILE = "'<img src=x>' '[a](command:b)'";
let bench, page;

const saved = () => fs.readFileSync(corpus.replace(/txt$/, 'pcfg'), 'utf8').split('\n');
const lineOf = (pattern) => saved().findIndex((line) => pattern.test(line)) + 1;
const errors = () => page.locator('.squiggly-error');
const selection = () => page.locator('.statusbar-item', { hasText: /\d+ selected/ });

async function hover() {
  await bench.press('Control+K', 'Control+I');
  return page.locator('.monaco-editor .monaco-hover:visible');
}

async function revert() {
  await bench.goTo(1);
  await bench.runCommand('File: Revert File');
  await page.locator('.tab.dirty').waitFor({ state: 'detached' });
}

async function setProbability(typed) {
  await bench.runCommand('PCFG: Set Probability');
  await page.locator('.quick-input-message', { hasText: 'The probability of' }).waitFor();
  await page.keyboard.insertText(typed);
  await bench.press('Enter');
}

async function assertOnlyText(view) {
  await view.getByText('<img src=x>').filter({ visible: true }).first().waitFor();
  assert.equal(await view.locator('img, a').count(), 0);
}

before(async () => {
  fs.mkdirSync(project);
  fs.writeFileSync(corpus, `${sentences.join('\n')}\n`);
  // Long sentences keep a learner busy until it is cancelled.
  fs.writeFileSync(`${project}/long.txt`, sentences.map((_, at) => `${sentences.slice(at, at + 5).join(' ')}\n`).join(''));
  bench = await openWorkbench(scratch, `${project}/long.txt`);
  page = bench.page;
  await bench.line(/\w+/).waitFor({ timeout: 120_000 });
}, { timeout: 240_000 });

after(async () => {
  await bench?.screenshot('last-of-extension');
  await bench?.close();
  fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
});

step('Induce Grammar can be cancelled, and opens its result', async () => {
  await bench.runCommand('PCFG: Induce Grammar');
  await bench.pick(/^em/);
  await bench.notification('Induce from').getByRole('button', { name: 'Cancel' }).click();
  await bench.notification('Induce from').waitFor({ state: 'detached' });

  await page.locator('.explorer-item', { hasText: path.basename(corpus) }).click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Induce Grammar' }).hover();
  await bench.press('Enter');
  await bench.pick(/^bcl/);
  await bench.lens(`${sentences.length} of ${sentences.length} sentences parse`).waitFor();
  await bench.status(/100% parsed · perplexity [\d.]+ · Clark: fails/).waitFor();
  assert.ok(!fs.existsSync(`${project}/long.pcfg`));
  await bench.press('Control+B');
});

step('hover gives figures and corpus sentences', async () => {
  await bench.goTo(lineOf(/^S ->/));
  await (await hover()).getByText('times in the corpus').waitFor();
  await bench.line('/sentence').waitFor();
  assert.equal(await errors().count(), 0);
  await bench.press('Escape');
});

step('the figures follow an edit, and list the lost sentences', async () => {
  await bench.goTo(lineOf(/^S ->/), 6);
  await page.keyboard.insertText("'please' ");
  await bench.lens(/since the last save: \d+ lost/).waitFor();
  await bench.status(/parsed \(−\d+\)/).waitFor();
  await page.locator('.squiggly-inline-unnecessary').first().waitFor();
  await bench.screenshotsInBothThemes('corpus');
  await bench.lens('lost').click();
  await bench.pick('parsed at the last save');
  await (await bench.view('playground')).locator('mark').waitFor();
  await revert();
  await bench.status('100% parsed').waitFor();
});

step('Re-train is one undoable edit', async () => {
  await bench.goTo(lineOf(/^S ->/), 6);
  await setProbability('0.999');
  await bench.lens('since the last save: perplexity +').waitFor();
  await bench.lens('Re-train').click();
  await bench.notification('Re-trained on').waitFor();
  await bench.line('[0.999]').waitFor({ state: 'detached' });
  await bench.goTo(1);
  await bench.press('Control+Z');
  await bench.line('[0.999]').waitFor();
  await bench.press('Control+Z');
  await page.locator('.tab.dirty').waitFor({ state: 'detached' });
});

step('a change to the corpus is noticed', async () => {
  fs.appendFileSync(corpus, 'zebra\n');
  await bench.lens(`${sentences.length} of ${sentences.length + 1}`).waitFor();
});

step('the Playground draws trees, predicts words and shows a failure', async () => {
  await bench.runCommand('PCFG: Open Playground');
  const view = await bench.view('playground');
  const input = view.getByLabel('Sentence', { exact: true });
  await input.fill('what zebra');
  await view.locator('mark', { hasText: 'zebra' }).waitFor();
  await bench.screenshotsInBothThemes('playground-failure');
  await view.locator('button.choice').first().press('Enter');
  assert.match(await input.inputValue(), /^what \w+ $/);
  await input.fill(sentences.findLast((sentence) => [7, 8].includes(sentence.split(' ').length)));
  await view.getByText('Tree 1').waitFor();
  await bench.screenshotsInBothThemes('playground');
});

step('Samples lead to rules, and pin tests, from the keyboard', async () => {
  await page.locator('.codelens-decoration:visible', { hasText: 'start symbol' }).getByText('Generate').click();
  const view = await bench.view('samples');
  await view.locator('.samples li').nth(19).waitFor();
  await view.getByLabel('Count').fill('12');
  await view.getByLabel('Min. words').fill('5');
  await view.getByLabel('Max. words').fill('5');
  await view.locator('main[aria-busy=false] .samples li:nth-child(12):last-child').waitFor();
  const texts = () => view.locator('.sentence').allInnerTexts();
  for (let tries = 0; (await texts()).some((text) => text.split(' ').length !== 5); tries++) {
    assert.ok(tries < 50, await texts());
    await page.waitForTimeout(100);
  }
  const [first] = await texts();

  await view.getByRole('button', { name: 'Next Seed' }).focus();
  await bench.press('Tab', 'Tab', 'ArrowDown');
  assert.equal(await view.locator('.tree g').nth(1).and(view.locator(':focus')).count(), 1);
  await bench.press('Tab', 'Enter');
  await bench.line(`#@accept ${first}`).waitFor();
  await bench.lens('✓ passes').waitFor();
  await view.locator('.samples li', { hasNotText: first }).first().getByLabel('Pin as #@reject').click();
  await bench.lens('✗ fails').waitFor();
  await view.locator('.tree g').first().click();
  await selection().waitFor();
  await bench.screenshotsInBothThemes('samples');
});

step('the Test Explorer runs the pinned sentences', async () => {
  await bench.goTo(1);
  await bench.runCommand('Test: Run All Tests');
  await bench.runCommand('Focus on Test Explorer View');
  await page.locator('.test-explorer', { hasText: '1/2' }).waitFor();
  await page.locator('.test-error-content-widget, .test-message-inline-content', { hasText: 'should be rejected' }).first().waitFor();
  await bench.screenshotsInBothThemes('tests');
  await bench.press('Control+J', 'Control+B');
  await revert();
});

step('the Clark report links to the source, and applies a fix', async () => {
  await bench.runCommand('PCFG: Show Clark Report');
  const view = await bench.view('clark');
  await view.getByText("The grammar is not in Clark's class").waitFor({ timeout: 90_000 });
  assert.equal(await view.locator('.condition').count(), 5);
  await bench.screenshotsInBothThemes('clark');
  await view.locator('summary', { hasText: /^.Anchored/ }).press('Enter');
  await view.getByRole('button', { name: 'has no anchor' }).first().click();
  await selection().waitFor();
  await bench.screenshotsInBothThemes('clark-evidence');
  await view.getByRole('button', { name: 'Add a fresh anchor' }).first().click();
  await page.locator('.tab.dirty').waitFor();
  await revert();
});

step('Diagrams follow the caret, and save as SVG', async () => {
  await bench.runCommand('PCFG: Show Diagrams');
  const view = await bench.view('diagrams');
  await view.getByText('The alternatives of S').waitFor();
  const phrases = Map.groupBy(saved().filter((line) => /^(?!S |#)\S+ -> .*[A-Z]/.test(line)), (line) => line.split(' ')[0]);
  const [name] = [...phrases].find(([, rules]) => rules.length >= 3 && rules.length <= 6) ?? [...phrases][0];
  await bench.goTo(lineOf(new RegExp(`^${name} ->`)));
  await view.getByText(`Around ${name}`).waitFor();
  await bench.screenshotsInBothThemes('diagrams');
  for (const [index, kind] of ['railroad', 'graph'].entries()) {
    await view.getByRole('button', { name: 'Save as SVG' }).nth(index).click();
    await page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await page.locator('.quick-input-widget').waitFor({ state: 'hidden' });
    const file = () => fs.readdirSync(project).find((file) => file.endsWith(`${kind}.svg`) && fs.statSync(`${project}/${file}`).size > 0);
    for (let tries = 0; !file() && tries < 100; tries++) await page.waitForTimeout(100);
    assert.match(fs.readFileSync(`${project}/${file()}`, 'utf8'), /^<svg[^>]* xmlns=.*<text[^>]* fill="rgb/s);
    fs.copyFileSync(`${project}/${file()}`, `${repository}/.cache/screenshots/${kind}.svg`);
  }
  await view.locator('.graph .nonterminal').first().focus();
  await bench.press('ArrowRight', 'Enter');
  await view.getByRole('heading', { name: new RegExp(`^Around ${name}\\s`) }).waitFor({ state: 'detached' });
});

step('a diagnostic appears, and a quick fix makes it go', async () => {
  await bench.goTo(lineOf(/^%start/), 9);
  await page.keyboard.insertText(`\nFresh -> owls [0.25] | ${HOSTILE} `);
  await errors().first().waitFor();
  await bench.status('grammar has errors').waitFor();
  await bench.goTo(lineOf(/^%start/) + 1, 11);
  await bench.press('Control+.');
  await page.locator('.action-widget').getByText("Quote 'owls' here").waitFor();
  await bench.press('Enter');
  await errors().first().waitFor({ state: 'detached' });
});

step('markup in a word stays text in the hover and in every view', async () => {
  await assertOnlyText(await bench.view('diagrams'));
  await bench.goTo(lineOf(/^%start/) + 1, 29);
  const shown = await hover();
  await shown.getByText('Probability 0.75').waitFor();
  assert.match(await shown.innerText(), /<img\ssrc=x>'\s'\[a\]\(command:b\)/);
  assert.equal(await shown.locator('img, a[data-href^="command:b"]').count(), 0);
  await bench.press('Escape');

  await bench.runCommand('PCFG: Generate Sentences');
  const samples = await bench.view('samples');
  // The command moves the focus to the first field, so typing waits until it has taken effect.
  await samples.getByText('no sentence meets these conditions').waitFor();
  await samples.getByLabel('Min. words').fill('');
  await assertOnlyText(samples);
  await bench.goTo(lineOf(/^%start/), 9);
  await bench.press('Backspace');
  await page.keyboard.insertText('Fresh');
  await samples.getByLabel('Pin as #@accept').first().waitFor();

  await bench.runCommand('PCFG: Open Playground');
  const playground = await bench.view('playground');
  await playground.getByLabel('Sentence', { exact: true }).fill('');
  await assertOnlyText(playground);
  await bench.runCommand('PCFG: Show Clark Report');
  const clark = await bench.view('clark');
  await clark.getByText('<img src=x>').first().waitFor({ state: 'attached' });
  await clark.locator('details:not([open])').evaluateAll((closed) => closed.forEach((details) => (details.open = true)));
  await assertOnlyText(clark);
});

step('a view may load and run nothing else', async () => {
  const view = await bench.view('clark');
  const blocked = await view.locator('body').evaluate((body, origin) => new Promise((resolve) => {
    const [document, directives] = [body.ownerDocument, new Set()];
    document.addEventListener('securitypolicyviolation', (event) => directives.add(event.effectiveDirective).size === 2 && resolve([...directives].sort()));
    body.append(Object.assign(document.createElement('img'), { src: `${origin}/none.png` }), Object.assign(document.createElement('script'), { text: '0' }));
  }), new URL(page.url()).origin);
  assert.deepEqual(blocked, ['img-src', 'script-src-elem']);
});

step('an untitled grammar can be reshaped', async () => {
  await revert();
  await bench.runCommand('View: Close All Editors');
  await bench.runCommand('PCFG: Open an Example Grammar');
  await bench.lens('✓ passes').waitFor();
  await bench.runCommand('View: Join All Editor Groups');
  await bench.goTo(11, 1);
  await bench.runCommand('PCFG: Merge Nonterminal Into');
  await page.getByPlaceholder('Merge P into').waitFor();
  await bench.pick('V');
  await bench.line(/PP\s->\sV\sNP/).waitFor();

  await bench.goTo(9, 1);
  await bench.press('Control+Shift+R');
  await page.locator('.action-widget').getByText('Inline PP everywhere').waitFor();
  await bench.press('Enter');
  await bench.line(/VP\sV\sNP/).waitFor();

  await bench.goTo(6, 7);
  await bench.press('F2');
  await page.locator('.rename-box input').fill('Phrase');
  await bench.press('Enter');
  await bench.line(/^S\s+->\sPhrase\sVP/).waitFor();
  await bench.lens('5 uses').click();
  await page.locator('.peekview-widget').waitFor();
  await bench.press('Escape');
});

step('completion and snippets are offered', async () => {
  await bench.goTo(5);
  await page.keyboard.type('#@accept wa');
  await bench.press('Control+Space');
  await page.locator('.suggest-widget .monaco-list-row', { hasText: 'watch' }).waitFor();
  await bench.press('Escape', 'Shift+Home');
  await page.keyboard.type('optional');
  await page.locator('.suggest-widget .monaco-list-row', { hasText: 'Optional' }).waitFor();
  await bench.press('Tab');
  await bench.line(/^Name\s->\sItem/).waitFor();
});

step('settings take effect at once, and the server restarts', async () => {
  await bench.runCommand('Preferences: Open User Settings (JSON)');
  await bench.line('telemetry').click({ position: { x: 1, y: 8 } });
  await bench.press('Control+Home', 'ArrowRight');
  await page.keyboard.insertText('"pcfg.codeLens.generate": false, "pcfg.inlayHints.expectedCounts": false, ');
  await page.locator('.tab.active.dirty').waitFor();
  await bench.press('Control+S');
  await page.locator('.tab.active.dirty').waitFor({ state: 'detached' });
  await bench.runCommand('View: Close Editor');
  await bench.lens('uses').waitFor();
  await bench.lens('Generate').waitFor({ state: 'detached' });
  await bench.line('/sentence').waitFor({ state: 'detached' });

  await page.locator('.statusbar-item[id$="pcfg.status"]').click();
  await bench.pick('Restart Server');
  await bench.runCommand('PCFG: Show Output');
  await page.locator('.output-view .view-line', { hasText: 'Starting' }).nth(1).waitFor();
  assert.equal(await page.locator('.output-view .view-line', { hasText: 'Error' }).count(), 0);
  // An editor that has lost the focus keeps its cached lenses.
  await bench.runCommand('View: Focus First Editor Group');
  await bench.lens('uses').waitFor();
  assert.equal(await bench.lens('Generate').count(), 0);
});

step('the walkthrough opens', async () => {
  await bench.press('Control+J');
  await bench.runCommand('Welcome: Open Walkthrough');
  await bench.pick('Get Started with PCFG');
  await page.locator('.getting-started-step', { hasText: 'Get a grammar' }).waitFor();
  await page.locator('.getting-started-media img').evaluate((image) => image.decode());
});
