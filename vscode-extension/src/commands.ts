// The commands that ask the user something, or show a list.
import { basename } from 'node:path';
import * as vscode from 'vscode';

import { reveal, toRange, withoutIcons, withoutLinks } from './editors';
import type { CorpusReport, Induced, Learner, Retrained, Symbols, Unparsed, Uses } from './protocol';
import type { Server } from './server';
import type { Views } from './views';

export async function merge(server: Server, target: object): Promise<void> {
  const { symbol, names } = await server.run<Symbols>('symbols', { ...target, alike: true });
  const items = names.map((name) => ({ label: withoutIcons(name), name }));
  const chosen = await vscode.window.showQuickPick(items, { placeHolder: `Merge ${symbol} into… (the most alike first)` });
  if (chosen) await server.run('merge', { ...target, symbol, into: chosen.name });
}

export async function setWeight(server: Server, target: object): Promise<void> {
  const { rule } = await server.run<Symbols>('symbols', target);
  if (rule === null) throw new Error('Put the caret on an alternative.');
  const isProbability = (text: string): boolean => text.trim() !== '' && Number(text) >= 0 && Number(text) <= 1;
  const typed = await vscode.window.showInputBox({
    value: String(Number(rule.probability.toPrecision(6))),
    prompt: withoutIcons(withoutLinks(`The probability of ${rule.text}. The other alternatives share the rest.`)),
    validateInput: (text) => (isProbability(text) ? undefined : 'A number from 0 to 1'),
  });
  if (typed !== undefined) await server.run('setWeight', { ...target, probability: Number(typed) });
}

export async function showUses(server: Server, target: { uri: string; symbol?: string }): Promise<void> {
  const argument = { uri: target.uri, symbol: target.symbol };
  const { definition, uses } = await server.run<Uses>('uses', argument);
  const uri = vscode.Uri.parse(target.uri);
  const locations = uses.map(({ range }) => new vscode.Location(uri, toRange(range)));
  if (definition) await vscode.commands.executeCommand('editor.action.showReferences', uri, toRange(definition).start, locations);
}

export async function showUnparsed(server: Server, views: Views, uri: string): Promise<void> {
  const { title, error, unparsed } = await server.run<CorpusReport>('corpus', { uri });
  if (error !== null) throw new Error(error);
  if (unparsed.length === 0) return void vscode.window.showInformationMessage(title);
  const picker = vscode.window.createQuickPick<vscode.QuickPickItem & Unparsed>();
  const buttons = [{ iconPath: new vscode.ThemeIcon('go-to-file'), tooltip: 'Show in the corpus' }];
  picker.items = unparsed.map((found) => ({
    ...found,
    label: withoutIcons(found.sentence),
    description: found.is_lost ? 'parsed at the last save' : undefined,
    buttons,
  }));
  picker.title = title;
  picker.placeholder = 'Sentences without a parse. Choose one to see where it fails.';
  picker.onDidAccept(() => {
    const sentence = picker.selectedItems[0]?.sentence;
    picker.hide();
    if (sentence !== undefined) void views.show('playground', { sentence });
  });
  picker.onDidTriggerItemButton(({ item: { location } }) => location && reveal(vscode.Uri.parse(location.uri), location.range));
  picker.onDidHide(() => picker.dispose());
  picker.show();
}

export async function retrain(server: Server, uri: string): Promise<void> {
  const { applied, summary } = await server.runJob<Retrained>('Re-train', 'retrain', { uri });
  if (!applied) throw new Error('The new weights could not be written into the editor.');
  server.output.appendLine(summary);
  void vscode.window.showInformationMessage(summary);
}

async function chooseCorpus(): Promise<vscode.Uri | undefined> {
  const active = vscode.window.activeTextEditor?.document;
  if (active?.uri.scheme === 'file' && active.languageId !== 'pcfg') return active.uri;
  return (await vscode.window.showOpenDialog({ title: 'Choose a corpus', openLabel: 'Induce' }))?.[0];
}

export async function induce(server: Server, given: unknown): Promise<void> {
  const corpus = given instanceof vscode.Uri ? given : await chooseCorpus();
  if (corpus === undefined) return;
  const name = basename(corpus.path);
  if (vscode.workspace.textDocuments.some(({ uri, isDirty }) => isDirty && uri.toString() === corpus.toString())) {
    throw new Error(`Save ${name} first: the learner reads the file.`);
  }
  const learners = await server.run<Learner[]>('learners', {});
  const items = learners.map((learner) => ({ label: learner.name, description: learner.description }));
  const learner = await vscode.window.showQuickPick(items, { placeHolder: `Choose a learner for ${name}` });
  if (learner === undefined) return;
  const argument = { corpus: corpus.toString(), algorithm: learner.label };
  const { uri, text, notes } = await server.runJob<Induced>(`Induce from ${name}`, 'induce', argument);
  notes.forEach((note) => server.output.appendLine(note));
  const opened = uri ? vscode.workspace.openTextDocument(vscode.Uri.parse(uri)) : vscode.workspace.openTextDocument({ language: 'pcfg', content: text });
  await vscode.window.showTextDocument(await opened, { preview: false });
  void vscode.window.showInformationMessage(withoutLinks(notes.join('; ')));
}
