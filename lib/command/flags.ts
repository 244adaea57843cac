import { Command, InvalidArgumentError, Option } from 'commander';
import { splitRecord } from '../adapters/files/csv-records';
import { TASKS, type Task } from '../adapters/files/options';

export const BOUNDS = ['min', 'max', 'maxDrop', 'maxRise'] as const;

export interface OutputFlags extends Partial<Record<(typeof BOUNDS)[number], [string, number][]>> {
  minRows?: number;
  json?: boolean;
  report?: string;
  save?: string;
}

export interface EvalFlags extends OutputFlags {
  label: string[];
  score?: string[];
  predicted?: string;
  task?: Task;
  query?: string;
  weight?: string;
  posLabel?: string;
  classes?: string[];
  logits?: boolean;
  threshold?: number;
  k?: number;
  mode?: string;
  metrics?: string[];
  skipInvalid?: boolean;
  by?: string[][];
  intervals?: boolean;
  baseline?: string[];
  unit?: string;
  where?: string;
  encoding?: string;
  delimiter?: string;
  decimal?: string;
}

const RENAMED: Record<string, string> = {
  onInvalid: 'skipInvalid',
  fromLogits: 'logits',
  only: 'metrics',
};

/** The flag that sets an option of the library. */
export const flagFor = (option: string): string =>
  `--${(RENAMED[option] ?? option).replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** As a row of CSV, so that a name with a comma can be put in quotes. */
function list(text: string, before: string[] = []): string[] {
  const record = splitRecord(text, 0, ',');
  if (record?.end !== text.length || record.cells.some((name) => name.trim() === ''))
    throw new InvalidArgumentError('Expected names with commas between them.');
  return [...before, ...record.cells.map((name) => name.trim())];
}

function number(text: string): number {
  if (text.trim() !== '' && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Expected a number.');
}

function bound(text: string, before: [string, number][] = []): [string, number][] {
  const [, name, value] = /^(.+)=(.*)$/.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Expected NAME=NUMBER, such as auc=0.9.');
  return [...before, [name.trim(), number(value)]];
}

/** Otherwise the last would win, and a first `--where` would be dropped unseen. */
function once(text: string, before?: string): string {
  if (before === undefined) return text;
  throw new InvalidArgumentError('It can be given only once.');
}

const withOutputFlags = (command: Command): Command =>
  command
    .optionsGroup('Gates, each repeatable, on all rows and on every slice:')
    .option('--min <name=number>', 'fail if a metric is below this', bound)
    .option('--max <name=number>', 'fail if a metric is above this', bound)
    .option(
      '--max-drop <name=number>',
      'fail if it is significantly further below the baseline',
      bound,
    )
    .option(
      '--max-rise <name=number>',
      'fail if it is significantly further above the baseline',
      bound,
    )
    .option('--min-rows <count>', 'leave out of the gates the slices with fewer rows', number)
    .optionsGroup('Output:')
    .option('--json', 'print JSON in place of the tables')
    .option('--report <file>', 'write an HTML report', once)
    .option('--save <file>', 'write the state, for merge', once);

const withEvalFlags = (command: Command): Command =>
  command
    .optionsGroup('Columns:')
    .requiredOption('--label <col>', 'the truth; for multilabel, one column for each score', list)
    .option('--score <col,...>', 'a score or a predicted value, or one column for each class', list)
    .option('--predicted <col>', 'a predicted class, in place of --score', once)
    .option('--weight <col>', "each row's weight", once)
    .option('--query <col>', 'rank the rows that share this value', once)
    .optionsGroup('Metrics:')
    .addOption(new Option('--task <name>', 'by default it follows from the columns').choices(TASKS))
    .option('--pos-label <label>', 'the positive label, unless it is 1, true or yes', once)
    .option('--classes <name,...>', 'the classes, in the order of the score columns', list)
    .option('--logits', 'scores are logits, not probabilities')
    .option('--threshold <probability>', 'a score above this is positive (default: 0.5)', number)
    .option('--k <count>', 'the cut-off of ranking metrics (default: 10)', number)
    .option('--mode <name>', 'sketch (the default), or exact, which keeps every score', once)
    .option('--metrics <name,...>', 'compute only these', list)
    .optionsGroup('Slices and comparison:')
    .option(
      '--by <col,...>',
      'slice by a column, or by a cross of several; repeatable',
      (text, before: string[][] = []) => [...before, list(text)],
    )
    .option('--intervals', 'give 95% intervals')
    .option('--baseline <col,...>', "compare with another model's predictions", list)
    .option('--unit <col>', 'for intervals, rows that share this value belong together', once)
    .optionsGroup('Reading:')
    .option('--where <sql>', 'keep only the rows that meet this condition', once)
    .option('--skip-invalid', 'leave out and count the rows with a missing or invalid value')
    .option('--encoding <name>', 'unless it is UTF-8, UTF-16 or Windows-1252', once)
    .option(
      '--delimiter <character>',
      'unless it is a comma, a tab, a semicolon or a bar',
      (text) => (text === '\\t' ? '\t' : text),
    )
    .addOption(new Option('--decimal <mark>', 'unless the first rows show it').choices(['.', ',']));

const STATUS = '\nThe exit status is 0, 1 for a failed gate, and 2 for a wrong call or bad input.';

const EVAL_EXAMPLES = `
  streamscore eval predictions.csv --label clicked --score p
  streamscore eval test.jsonl --label animal --score cat,dog,bird --by source
  streamscore eval prices.csv --task regression --label price --score estimate --intervals
  streamscore eval runs.tsv --query question --label grade --score bm25 --k 5
  streamscore eval 'day-*.parquet' --label clicked --score p_new --baseline p_old \\
    --by country --max-drop auc=0.005 --report report.html --save monday.state`;

const MERGE_EXAMPLES = `
  streamscore merge monday.state tuesday.state --min auc=0.9 --json`;

interface Actions {
  evaluate(files: string[], flags: EvalFlags): Promise<void>;
  merge(files: string[], flags: OutputFlags): Promise<void>;
}

export function programOf({ evaluate, merge }: Actions): Command {
  const program = new Command('streamscore')
    .description('Evaluates a model from files of its predictions.')
    .version(require('../../package.json').version)
    .showHelpAfterError('Add --help for the flags and examples.')
    .addHelpText('after', `\nExamples:${EVAL_EXAMPLES}${MERGE_EXAMPLES}\n${STATUS}`)
    .exitOverride();
  withOutputFlags(withEvalFlags(program.command('eval')))
    .description('compute metrics from CSV, TSV, JSON, JSON Lines or Parquet')
    .argument(
      '[files...]',
      'paths or globs, plain or with gzip or zstd; none or - is standard input',
    )
    .addHelpText('after', `\nExamples:${EVAL_EXAMPLES}\n${STATUS}`)
    .action(evaluate);
  withOutputFlags(program.command('merge'))
    .description('combine states that --save wrote')
    .argument('<states...>', 'paths or globs')
    .addHelpText('after', `\nExample:${MERGE_EXAMPLES}\n${STATUS}`)
    .action(merge);
  return program;
}
