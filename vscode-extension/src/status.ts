// The status item, with coverage and Clark's verdict.
import * as vscode from 'vscode';

import type { CurrentGrammar } from './editors';
import type { CorpusSummary, Status } from './protocol';
import type { Server } from './server';

function coverage({ sentences, parsed, perplexity, change }: CorpusSummary): string {
  if (sentences === undefined || parsed === undefined) return '$(warning) corpus';
  const signed = (value: number | null | undefined): string => (value ? ` (${value > 0 ? '+' : '−'}${Math.abs(value)})` : '');
  const figures = [`${Math.floor((1000 * parsed) / sentences) / 10}% parsed${signed(change && change.gained - change.lost)}`];
  if (perplexity) figures.push(`perplexity ${perplexity.toPrecision(4)}${signed(Number(change?.perplexity?.toPrecision(2)))}`);
  return figures.join(' · ');
}

export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem('pcfg.status', vscode.StatusBarAlignment.Left);
  private readonly statuses = new Map<string, Status>();
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    server: Server,
    private readonly current: CurrentGrammar,
  ) {
    this.item.name = 'PCFG';
    this.item.command = 'pcfg.showMenu';
    this.subscriptions = [
      this.item,
      current.onDidChange(() => this.update()),
      server.onRestart(() => {
        this.statuses.clear();
        this.update();
      }),
      server.onStatus((status) => {
        // The last verdict stands until the next is in, so that the item does not flicker.
        this.statuses.set(status.uri, { clark: this.statuses.get(status.uri)?.clark, ...status });
        this.update();
      }),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => {
        if (this.statuses.delete(uri.toString())) this.update();
      }),
    ];
  }

  private update(): void {
    const status = this.statuses.get(this.current.document?.uri.toString() ?? '');
    if (status === undefined) return this.item.hide();
    const parts = [status.corpus && coverage(status.corpus), status.clark && `Clark: ${status.clark}`];
    this.item.text = `$(type-hierarchy-sub) ${status.has_errors ? 'grammar has errors' : parts.filter(Boolean).join(' · ')}`;
    this.item.tooltip = status.corpus?.title ?? 'Add "#@corpus PATH" to see coverage and perplexity';
    this.item.show();
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
  }
}
