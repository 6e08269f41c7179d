// The Clark report: each condition, with its evidence and its fixes.
import type { Condition, Evidence, Verdict, VersionedClarkReport } from '../src/protocol';
import { button, type Child, html, send, type View } from './dom';

const MARKS: Record<Verdict, string> = { holds: '✓', undecided: '?', fails: '✗' };
const HEADLINES: Record<Verdict, string> = {
  holds: "The grammar is in Clark's class",
  undecided: "It is undecided whether the grammar is in Clark's class",
  fails: "The grammar is not in Clark's class",
};
/** Longer lists start closed, so that all five conditions can be seen at once. */
const LONGEST_OPEN = 6;

function mark(verdict: Verdict): HTMLElement {
  return html('span', { class: `mark ${verdict}`, role: 'img', 'aria-label': verdict }, MARKS[verdict]);
}

function section({ name, title, meaning, verdict, evidence, more }: Condition, version: number): HTMLElement {
  const item = ({ verdict, message, notes, range, fix }: Evidence, index: number): HTMLElement => {
    const key = `${name}-${index}`;
    const fact = range ? button({ class: 'link', 'data-key': key }, () => send({ type: 'reveal', range }), message) : message;
    const mend = fix !== null && button({ 'data-key': `${key}-fix` }, () => send({ type: 'fix', version, condition: name, index }), fix);
    return html('li', {}, mark(verdict), html('div', {}, fact, ...notes.map((note) => html('pre', {}, note)), mend && html('div', {}, mend)));
  };
  const heading = [mark(verdict), html('strong', {}, title), html('span', { class: verdict }, verdict), html('span', { class: 'note' }, meaning)];
  return html(
    'details',
    { class: 'condition', open: verdict !== 'holds' && evidence.length <= LONGEST_OPEN },
    html('summary', { 'data-key': name }, ...heading),
    html('ul', {}, ...evidence.map(item)),
    evidence.length === 0 && html('p', { class: 'note' }, 'Nothing speaks against it.'),
    more > 0 && html('p', { class: 'note' }, `And ${more} more; “pcfg clark --all” lists them.`),
  );
}

export function clark(): View {
  const render = ({ version, rank, verdict, conditions }: VersionedClarkReport): Child[] => [
    html('h1', {}, `${HEADLINES[verdict]} at rank ${rank}`),
    ...conditions.map((condition) => section(condition, version)),
  ];
  return { form: [], render };
}
