// Starts code-server on loopback with a fresh profile that holds the packaged extension, and opens it in Chromium.
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

export const repository = path.join(import.meta.dirname, '../..');
const home = process.env.PCFG_WORKBENCH;
const { chromium } = createRequire(`${home}/tools/`)('playwright-core');

const SETTINGS = {
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'workbench.enableExperiments': false,
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'chat.disableAIFeatures': true,
  'json.schemaDownload.enable': false,
  'git.enabled': false,
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
  'editor.quickSuggestions': { other: false },
};

export async function openWorkbench(scratch, file) {
  fs.mkdirSync(`${scratch}/data/User`, { recursive: true });
  fs.writeFileSync(`${scratch}/data/User/settings.json`, JSON.stringify(SETTINGS));
  const program = [`${home}/code-server/out/node/entry.js`, '--config', `${scratch}/config.yaml`,
    '--user-data-dir', `${scratch}/data`, '--extensions-dir', `${scratch}/extensions`];
  // No pcfg on PATH, and an empty gallery turns the marketplace off.
  const env = { PATH: '/usr/bin:/bin', HOME: scratch, TMPDIR: scratch, EXTENSIONS_GALLERY: '{}' };
  execFileSync(process.execPath, [...program, '--install-extension', `${repository}/vscode-extension/pcfg.vsix`], { env });

  const server = spawn(process.execPath, [...program, '--bind-addr', '127.0.0.1:0', '--auth', 'none', '--disable-telemetry',
    '--disable-update-check', '--disable-workspace-trust', '--disable-proxy'], { env, detached: true });
  const stopServer = () => server.exitCode === null && server.signalCode === null && process.kill(-server.pid, 'SIGKILL');
  process.on('exit', stopServer);
  const origin = await new Promise((resolve, reject) => {
    let log = '';
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (data) => {
        const found = (log += data).match(/listening on (http:\/\/127\.0\.0\.1:\d+)/);
        if (found) resolve(found[1]);
      });
    }
    server.on('exit', () => reject(new Error(`code-server ended:\n${log}`)));
  });

  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking', '--disable-component-update',
      '--disable-sync', '--no-proxy-server', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  const page = await browser.newPage({ viewport: { width: 1400, height: 800 } });
  page.setDefaultTimeout(30_000);
  const payload = JSON.stringify([['openFile', `vscode-remote://${new URL(origin).host}${file}`]]);
  await page.goto(`${origin}/?${new URLSearchParams({ folder: path.dirname(file), payload })}`);
  const close = async () => {
    await browser.close();
    process.off('exit', stopServer);
    stopServer();
  };
  return { page, close };
}
