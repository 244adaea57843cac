import type { Finding, Rule, Verdict } from '../decide/check';
import { BOUNDS, flagFor, type OutputFlags } from './flags';
import { showNumber, showPosition, showSlice } from './tables';
import { printable, styled } from './terminal';

/** One rule for each flag. */
export const rulesOf = (flags: OutputFlags): Rule[] =>
  BOUNDS.flatMap((bound) =>
    (flags[bound] ?? []).map(([metric, limit]) => ({ metric, [bound]: limit })),
  );

export function showRule({ metric, ...bounds }: Rule): string {
  const [[bound, limit]] = Object.entries(bounds);
  return `${flagFor(bound)} ${metric}=${limit}`;
}

/** With as many digits as it takes to tell the value from its limit. */
function showAgainst(value: number, limit: number): string {
  const rounded = showNumber(value);
  return Math.sign(Number(rounded.replaceAll(',', '')) - limit) === Math.sign(value - limit)
    ? rounded
    : `${value}`;
}

function showFailure(finding: Finding): string {
  const { rule, value, baseline = NaN, candidate = NaN, difference = NaN } = finding;
  const limit = rule.min ?? rule.max;
  const outcome =
    typeof limit === 'number'
      ? `is ${showAgainst(value ?? candidate, limit)}`
      : `went from ${showNumber(baseline)} to ${showNumber(candidate)}, by ${showNumber(difference)}`;
  return `${showRule(rule)} fails for ${showSlice(finding)}: ${showPosition(finding)} ${outcome}`;
}

const FAILURES_SHOWN = 20;

function linesFor(rule: Rule, findings: readonly Finding[]): string[] {
  const count = (status: string): number =>
    findings.filter((each) => each.status === status).length;
  const failures = findings.filter(({ status }) => status === 'fail');
  const lines = failures.slice(0, FAILURES_SHOWN).map(showFailure);
  if (failures.length > FAILURES_SHOWN)
    lines.push(
      `${showRule(rule)} fails for ${failures.length - FAILURES_SHOWN} more, which --json lists`,
    );
  const why = 'too few rows, or a value that is undefined';
  if (count('unknown') === findings.length)
    return [`${showRule(rule)} fails, as nothing could be checked: ${why}`];
  if (failures.length === 0) lines.push(`${showRule(rule)} holds`);
  if (count('unknown') > 0)
    lines.push(
      `${showRule(rule)} is unknown for ${count('unknown')} of ${findings.length}: ${why}`,
    );
  return lines;
}

export function showVerdict(
  { passed, findings }: Verdict,
  rules: readonly Rule[],
  stream: NodeJS.WriteStream,
): string {
  const lines = [...new Map(rules.map((rule) => [showRule(rule), rule]))].flatMap(([shown, rule]) =>
    linesFor(
      rule,
      findings.filter((each) => showRule(each.rule) === shown),
    ),
  );
  const heading = passed
    ? styled('Gate passed', 'green', stream)
    : styled('Gate failed', 'red', stream);
  return [heading, ...lines.map((line) => `  ${printable(line)}`)].join('\n');
}
