import type { Finding, Verdict } from '../../decide/check';
import { showChange, showInterval } from './changes';
import { note } from './figure';
import { clip, leftOut, SHOWN, showKey, showNumber } from './format';
import { type Content, html } from './html';
import { table } from './table';

const BOUNDS = {
  min: 'at least',
  max: 'at most',
  maxDrop: 'drops by at most',
  maxRise: 'rises by at most',
};

function showRule({ rule }: Finding): string {
  const names = Object.keys(BOUNDS) as (keyof typeof BOUNDS)[];
  const bounds = names
    .filter((name) => name in rule)
    .map((name) => `${BOUNDS[name]} ${rule[name]}`);
  return `${clip(rule.metric)} ${bounds.join(', ')}`;
}

function rowOf(finding: Finding): Content[] {
  const { slice, value, candidate = value ?? NaN, difference, status } = finding;
  const item = { class: finding.class, predicted: finding.predicted, index: finding.index };
  const where = [
    ...Object.entries(slice),
    ...Object.entries(item).filter(([, key]) => key !== undefined),
  ];
  return [
    showRule(finding),
    where.length === 0
      ? 'all rows'
      : where.map(([by, key], i) => [i > 0 && ', ', clip(by), ' ', showKey(key)]),
    showNumber(candidate),
    difference !== undefined && [
      showChange(difference),
      html`<small>${showInterval(finding)}</small>`,
    ],
    status === 'fail' ? html`<b class="worse">fail</b>` : status,
  ];
}

/** The verdict, and the findings that did not pass. */
export function gateSection({ passed, findings }: Verdict): Content {
  const [passes, failures, unknowns] = ['pass', 'fail', 'unknown'].map((wanted) =>
    findings.filter(({ status }) => status === wanted),
  );
  const notable = [...failures, ...unknowns];
  const rows = notable.slice(0, SHOWN.findings).map(rowOf);
  return html`<section id="gate" class="panel ${passed ? 'passed' : 'failed'}">
<h2>Gate ${passed ? 'passed' : 'failed'} <span>${passes.length} pass, ${failures.length} fail, ${unknowns.length} unknown</span></h2>
${!passed && failures.length === 0 && note('A rule has no record with a value and enough rows.')}
${rows.length > 0 && table(['Rule', 'Where', 'Value', 'Difference', 'Status'], rows)}
${leftOut('the first', rows.length, notable.length, 'findings that did not pass')}
</section>`;
}
