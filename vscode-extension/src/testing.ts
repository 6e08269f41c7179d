// The #@accept and #@reject lines, in the Test Explorer.
import { basename } from 'node:path';
import * as vscode from 'vscode';

import { messageOf, toRange, withoutIcons } from './editors';
import type { TestResult, Tests } from './protocol';
import type { Server } from './server';

const MOST_FILES = 200;

export class InlineTests implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController('pcfg', 'PCFG');
  private readonly subscriptions: vscode.Disposable[];

  constructor(private readonly server: Server) {
    const discover = async (): Promise<void> => {
      const files = await vscode.workspace.findFiles('**/*.pcfg', '**/node_modules/**', MOST_FILES);
      for (const uri of files) {
        const text = Buffer.from(await vscode.workspace.fs.readFile(uri)).toString();
        // Only a guess at which files are worth opening; the server says what their tests are.
        if (/#@(accept|reject)/.test(text)) await this.load(uri).catch(() => undefined);
      }
    };
    this.controller.resolveHandler = discover;
    this.controller.refreshHandler = discover;
    this.controller.createRunProfile('Run', vscode.TestRunProfileKind.Run, (request, token) => this.start(request, token), true, undefined, true);
    this.subscriptions = [
      this.controller,
      server.onStatus(({ uri, settled, has_errors }) => {
        if (settled && !has_errors) this.load(vscode.Uri.parse(uri)).catch(() => undefined);
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        const file = this.controller.items.get(document.uri.toString());
        if (file && contentChanges.length > 0) this.controller.invalidateTestResults(file);
      }),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => uri.scheme !== 'file' && this.controller.items.delete(uri.toString())),
      vscode.workspace.onDidDeleteFiles(({ files }) => files.forEach((uri) => this.controller.items.delete(uri.toString()))),
    ];
  }

  /** Brings a file's items up to date, and returns each with its result. */
  private async load(uri: vscode.Uri): Promise<[vscode.TestItem, TestResult][]> {
    await vscode.workspace.openTextDocument(uri);
    const { tests } = await this.server.run<Tests>('tests', { uri: uri.toString() });
    const file = this.controller.items.get(uri.toString()) ?? this.controller.createTestItem(uri.toString(), withoutIcons(basename(uri.path)), uri);
    const items = new Map<string, [vscode.TestItem, TestResult]>();
    for (const test of tests) {
      const label = `${test.accept ? 'accept' : 'reject'} ${test.sentence}`;
      const id = encodeURIComponent(label);
      const item = file.children.get(id) ?? this.controller.createTestItem(id, withoutIcons(label), uri);
      item.range = toRange(test.range);
      items.set(id, [item, test]);
    }
    file.children.replace([...items.values()].map(([item]) => item));
    if (tests.length > 0) this.controller.items.add(file);
    else this.controller.items.delete(file.id);
    return [...items.values()];
  }

  private async start(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    if (request.continuous) {
      const listener = this.server.onStatus(({ settled }) => settled && this.run(request, token));
      token.onCancellationRequested(() => listener.dispose());
    }
    await this.run(request, token);
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request);
    const isAmong = (item: vscode.TestItem, items: readonly vscode.TestItem[]): boolean => items.some((other) => other === item || other === item.parent);
    const isWanted = (item: vscode.TestItem): boolean => isAmong(item, request.include ?? [item]) && !isAmong(item, request.exclude ?? []);
    for (const [, file] of [...this.controller.items]) {
      const wanted = [...file.children].map(([, item]) => item).filter(isWanted);
      if (file.uri === undefined || wanted.length === 0 || token.isCancellationRequested) continue;
      try {
        for (const [item, { failure }] of (await this.load(file.uri)).filter(([item]) => isWanted(item))) {
          run.appendOutput(`${failure ? '✗' : '✓'} ${item.label.replace(/\p{Cc}/gu, '\ufffd')}\r\n`);
          if (failure === null) {
            run.passed(item);
            continue;
          }
          const message = new vscode.TestMessage([failure.message, failure.tree].filter(Boolean).join('\n'));
          message.location = new vscode.Location(file.uri, toRange(failure.range));
          run.failed(item, message);
        }
      } catch (error) {
        wanted.forEach((item) => run.errored(item, new vscode.TestMessage(messageOf(error))));
      }
    }
    run.end();
  }

  dispose(): void {
    this.subscriptions.forEach((subscription) => subscription.dispose());
  }
}
