// Which binary the packaged extension starts.
import assert from 'node:assert/strict';
import fs from 'node:fs';

import { until } from './support.mjs';
import { inWorkbench } from './workbench.mjs';

/** A program that leaves a mark, and then is the server. */
const WRAPPER = `#!/bin/sh\ntouch "$0.ran"\nexec '${process.env.PCFG_BINARY}' "$@"\n`;
const GRAMMAR = { 'g.pcfg': "S -> 'owls'\n" };
const OWN_SERVER = { '.vscode/settings.json': JSON.stringify({ 'pcfg.server.path': './own-server' }), 'own-server': WRAPPER };
const UNTRUSTED = {
  files: { 'g.pcfg': "#@corpus ../outside.txt\nS -> 'owls'\n", '../outside.txt': 'owls\n', ...OWN_SERVER },
  isTrusted: false,
};

function removeBundledBinary(bench) {
  fs.rmSync(`${bench.extension}/bin`, { recursive: true });
}

inWorkbench("only trust brings a workspace's own binary, and a corpus from outside", UNTRUSTED, async (bench) => {
  await bench.lens('The corpus cannot be read').waitFor();
  assert.ok(!fs.existsSync(`${bench.project}/own-server.ran`));

  await bench.runCommand('Workspaces: Manage Workspace Trust');
  await bench.page.getByRole('button', { name: 'Trust', exact: true }).click();
  await bench.status('100% parsed').waitFor();
  assert.ok(fs.existsSync(`${bench.project}/own-server.ran`));
});

inWorkbench('with no binary anywhere, the message says what to do', { files: GRAMMAR }, async (bench) => {
  removeBundledBinary(bench);
  await bench.runCommand('PCFG: Restart Server');
  await bench.notification('pcfg was not found').waitFor();
});

inWorkbench('the binary on PATH is the fallback', { files: { ...GRAMMAR, '../bin/pcfg': WRAPPER } }, async (bench) => {
  const mark = `${bench.scratch}/bin/pcfg.ran`;
  assert.ok(!fs.existsSync(mark));
  removeBundledBinary(bench);
  await bench.runCommand('PCFG: Restart Server');
  await until('the binary on PATH runs', () => fs.existsSync(mark));
  await bench.runCommand('PCFG: Generate Sentences');
  const samples = await bench.view('samples');
  await samples.getByText('owls').first().waitFor();
});

inWorkbench('a setting that names no program gets advice', { files: { ...GRAMMAR, ...OWN_SERVER } }, async (bench) => {
  fs.rmSync(`${bench.project}/own-server`);
  await bench.runCommand('PCFG: Restart Server');
  await bench.notification('names no program that can be run').waitFor();
});
