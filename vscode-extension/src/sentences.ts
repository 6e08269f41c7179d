// Shows generated sentences beside the grammar, as a read-only document of plain text.
import * as vscode from 'vscode';

export interface Generated {
  symbol: string;
  seed: number;
  abandoned: number;
  sentences: { text: string; log_prob: number | null; tree: string }[];
}

function probability(logProb: number | null): string {
  const value = Math.exp(logProb ?? -Infinity);
  return value >= 0.001 ? value.toPrecision(2) : value.toExponential(1);
}

function listing({ symbol, seed, abandoned, sentences }: Generated): string {
  const rows = sentences.map(({ text, log_prob }) => `${probability(log_prob).padEnd(8)} ${text || 'ε'}`);
  const note = abandoned > 0 ? ['', `Draws abandoned because they did not end: ${abandoned}`] : [];
  return [`From ${symbol} (seed ${seed}), with each tree's probability`, '', ...rows, ...note, ''].join('\n');
}

export class SentencesView implements vscode.TextDocumentContentProvider {
  static readonly uri: vscode.Uri = vscode.Uri.from({ scheme: 'pcfg-sentences', path: '/Sentences' });

  private text = '';
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange: vscode.Event<vscode.Uri> = this.changed.event;

  provideTextDocumentContent(): string {
    return this.text;
  }

  async show(generated: Generated): Promise<void> {
    this.text = listing(generated);
    this.changed.fire(SentencesView.uri);
    const isOurs = (editor: vscode.TextEditor): boolean => editor.document.uri.scheme === SentencesView.uri.scheme;
    const viewColumn = vscode.window.visibleTextEditors.find(isOurs)?.viewColumn ?? vscode.ViewColumn.Beside;
    await vscode.window.showTextDocument(SentencesView.uri, { viewColumn, preserveFocus: true, preview: false });
  }
}
