// Starts the language server, and registers the commands.
import * as vscode from 'vscode';
import { LanguageClient, type LanguageClientOptions } from 'vscode-languageclient/node';

import { findBinary } from './binary';
import { type Generated, SentencesView } from './sentences';

let client: LanguageClient | undefined;
let lastRestart: Promise<void> = Promise.resolve();

/** A notification turns [text](command:x) into a link, and the message may quote the user's grammar. */
function asPlainText(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replaceAll('](', ']\u200b(');
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const outputChannel = vscode.window.createOutputChannel('PCFG');
  const sentences = new SentencesView();
  const options: LanguageClientOptions = {
    documentSelector: [{ language: 'pcfg' }],
    outputChannel,
    middleware: {
      // A code lens runs the server's command, and has no way to show what it returns.
      executeCommand: (command, args, next): vscode.ProviderResult<unknown> =>
        command === 'pcfg.generate' && args[0]?.show ? generate(args[0]) : next(command, args),
    },
  };

  async function generate(request: object): Promise<void> {
    if (client === undefined) await restart();
    if (client === undefined) return;
    const count = vscode.workspace.getConfiguration('pcfg').get<number>('generate.count');
    try {
      const parameters = { command: 'pcfg.generate', arguments: [{ ...request, count, show: false }] };
      await sentences.show(await client.sendRequest<Generated>('workspace/executeCommand', parameters));
    } catch (error) {
      void vscode.window.showErrorMessage(`No sentences: ${asPlainText(error)}`);
    }
  }

  async function generateAtCaret(): Promise<void> {
    await lastRestart;
    const editor = vscode.window.activeTextEditor;
    if (editor?.document.languageId !== 'pcfg') return;
    const { line, character } = editor.selection.active;
    await generate({ uri: editor.document.uri.toString(), position: { line, character } });
  }

  function restart(): Promise<void> {
    lastRestart = lastRestart.then(async () => {
      await deactivate();
      try {
        const started = new LanguageClient('pcfg', 'PCFG', { command: findBinary(context.extensionPath), args: ['lsp'] }, options);
        await started.start();
        client = started;
      } catch (error) {
        void vscode.window.showErrorMessage(asPlainText(error), 'Open Settings').then((choice) => {
          if (choice) void vscode.commands.executeCommand('workbench.action.openSettings', 'pcfg.server.path');
        });
      }
    });
    return lastRestart;
  }

  context.subscriptions.push(
    outputChannel,
    vscode.workspace.registerTextDocumentContentProvider(SentencesView.uri.scheme, sentences),
    vscode.commands.registerCommand('pcfg.generateSentences', generateAtCaret),
    vscode.commands.registerCommand('pcfg.restartServer', restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration('pcfg.server')) void restart();
    }),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  // A server that has already died cannot be stopped, and need not be.
  await running?.dispose().catch(() => undefined);
}
