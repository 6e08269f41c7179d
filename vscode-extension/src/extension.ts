// Starts the language server, and registers the commands and views.
import * as vscode from 'vscode';

import { induce, merge, retrain, setWeight, showUnparsed, showUses } from './commands';
import { CurrentGrammar } from './editors';
import type { Symbols } from './protocol';
import { Server, showError } from './server';
import { StatusItem } from './status';
import { InlineTests } from './testing';
import { Views } from './views';

let running: Server | undefined;

const MENU: string[] = ['generateSentences', 'showPlayground', 'showClarkReport', 'showDiagrams', 'showUnparsed', 'retrainGrammar', 'showOutput', 'restartServer'];

async function showMenu(context: vscode.ExtensionContext): Promise<void> {
  const declared: { command: string; title: string; icon: string }[] = context.extension.packageJSON.contributes.commands;
  const offered = MENU.flatMap((name) => declared.filter(({ command }) => command === `pcfg.${name}`));
  const chosen = await vscode.window.showQuickPick(offered.map(({ command, title, icon }) => ({ command, label: `${icon} ${title}` })));
  if (chosen) await vscode.commands.executeCommand(chosen.command);
}

async function openExample(context: vscode.ExtensionContext): Promise<void> {
  const bytes = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(context.extensionUri, 'media', 'walkthrough', 'example.pcfg'));
  const document = await vscode.workspace.openTextDocument({ language: 'pcfg', content: Buffer.from(bytes).toString() });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = (running = new Server(context.extensionPath));
  const current = new CurrentGrammar();
  const views = new Views(context.extensionUri, server, current);

  function target(): NonNullable<CurrentGrammar['target']> {
    if (current.target === undefined) throw new Error('Open a .pcfg grammar first.');
    return current.target;
  }

  const commands: Record<string, (argument?: unknown) => unknown> = {
    generateSentences: () => {
      const atCaret = server.run<Symbols>('symbols', target());
      return views.show('samples', atCaret.then(({ symbol, start }) => ({ symbol: symbol === start ? null : symbol })));
    },
    showPlayground: () => views.show('playground'),
    showClarkReport: () => views.show('clark'),
    showDiagrams: () => views.show('diagrams'),
    showUnparsed: () => showUnparsed(server, views, target().uri),
    mergeNonterminal: () => merge(server, target()),
    setProbability: () => setWeight(server, target()),
    retrainGrammar: () => retrain(server, target().uri),
    induceGrammar: (corpus) => induce(server, corpus),
    openExample: () => openExample(context),
    showMenu: () => showMenu(context),
    showOutput: () => server.output.show(),
    restartServer: () => server.restart(),
  };
  server.lensHandlers
    .set('pcfg.generate', ({ symbol }) => views.show('samples', { symbol }))
    .set('pcfg.parse', ({ sentence }) => views.show('playground', { sentence }))
    .set('pcfg.uses', (argument) => showUses(server, argument))
    .set('pcfg.corpus', ({ uri }) => showUnparsed(server, views, uri))
    .set('pcfg.retrain', ({ uri }) => retrain(server, uri));

  const started = server.restart();
  context.subscriptions.push(
    server.output,
    current,
    views,
    new StatusItem(server, current),
    new InlineTests(server),
    ...Object.entries(commands).map(([name, run]) =>
      vscode.commands.registerCommand(`pcfg.${name}`, (argument) => Promise.resolve(argument).then(run).catch(showError)),
    ),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('pcfg.server') && server.restart()),
  );
  await started;
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
