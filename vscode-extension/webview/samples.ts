// Samples: sentences from any symbol, each with its probability and its tree.
import type { Generated, GeneratedSentence, Symbols } from '../src/protocol';
import { button, type Child, html, labelled, pins, probability, setValue, type View } from './dom';
import { tree } from './tree';

const MOST_SUGGESTIONS = 5000;

function row({ text, log_prob, tree: brackets, drawing }: GeneratedSentence, index: number, canPin: boolean): HTMLElement {
  const figure = html('span', { class: 'figure', title: 'The probability of this tree' }, probability(log_prob));
  const summary = html('summary', { 'data-key': `sample-${index}` }, figure, html('span', { class: 'sentence' }, text || 'ε'));
  return html('li', {}, html('details', { open: index === 0 }, summary, tree(drawing, brackets)), canPin && pins(text, `pin-${index}`));
}

export function samples(): View {
  const number = (name: string, attributes: object): HTMLInputElement => html('input', { name, type: 'number', min: 0, ...attributes });
  const symbol = html('input', { name: 'symbol', list: 'names', spellcheck: 'false' });
  const names = html('datalist', { id: 'names' });
  const seed = number('seed', { value: 1, max: Number.MAX_SAFE_INTEGER, required: true });
  const form = [
    labelled('From', symbol),
    names,
    labelled('Count', number('count', { value: 20, min: 1, max: 1000, required: true })),
    labelled('Min. words', number('min_length', { max: 1000 })),
    labelled('Max. words', number('max_length', { max: 1000 })),
    labelled('Seed', seed),
    button({ class: 'primary' }, () => setValue(seed, String(Number(seed.value) + 1)), 'Next Seed'),
  ];

  function render([generated, symbols]: [Generated, Symbols]): Child[] {
    symbol.placeholder = symbols.start;
    names.replaceChildren(...symbols.names.slice(0, MOST_SUGGESTIONS).map((value) => html('option', { value })));
    const canPin = generated.symbol === symbols.start;
    return [
      html('ol', { class: 'samples' }, ...generated.sentences.map((sample, index) => row(sample, index, canPin))),
      generated.abandoned > 0 && html('p', { class: 'note' }, `Draws abandoned because they did not end: ${generated.abandoned}`),
      !canPin && html('p', { class: 'note' }, `A test is a whole sentence, so only samples from ${symbols.start} can be pinned.`),
    ];
  }

  return { form, render };
}
