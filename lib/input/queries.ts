// Lines a batch up for the ranking metrics, for which a unit is a query.
import { refusal, show, showShape, type ValueError } from '../base/errors';
import { memoized } from '../base/memo';
import type { Batch } from './batch';
import { contains, type Domain, FINITE } from './domains';
import { checkOneKind, firstValid, withCommonCodes } from './equality';
import { indexIn, itemsOf, type Layout, rowLength, shapeMismatch, weightsFor } from './layout';
import { isString } from './lists';
import { Ragged } from './ragged';
import { type Shape, sameShape } from './shape';
import type { Tensor } from './tensor';

export const GRADES: Domain = { ...FINITE, low: 0, expected: 'a finite grade of at least 0' };

export const IDS: Domain = { ...FINITE, whole: true, expected: 'an id: a string or an integer' };

const FOR_IDS = 'If the rows hold ids, set fromSortedIds: true.';

/** The shape around a side's rows. */
function queriesOf(side: Tensor): Shape {
  if (side instanceof Ragged) return side.shape;
  if (side.shape.length < 2) {
    const advice = 'Pass nested arrays, { data, shape } or { data, offsets }.';
    throw refusal('ERR_SHAPE', side.name, 'a row for each query', side.showShape(), advice);
  }
  return side.shape.slice(0, -1);
}

function layoutOf(batch: Batch, labelShape: Shape): Layout {
  const { yTrue, yPred, sampleWeight } = batch;
  const shape = queriesOf(yPred);
  if (!sameShape(labelShape, shape)) {
    const expected = `a row for each query of ${yPred.name}, whose queries have the shape ${showShape(shape)}`;
    throw refusal('ERR_SHAPE', yTrue.name, expected, yTrue.showShape());
  }
  return {
    batch,
    shape,
    columns: yPred instanceof Ragged ? 1 : rowLength(yPred),
    labels: itemsOf(yTrue),
    predictions: itemsOf(yPred),
    weights: weightsFor(sampleWeight, shape),
  };
}

/** What the kernels see of one query's row on one side. */
function rowOf(side: Tensor, query: number): { name: string; length: number; isNull: boolean } {
  const width = side.shape.at(-1) as number;
  const [begin, end] =
    side instanceof Ragged ? side.spanOf(query) : [query * width, (query + 1) * width];
  const first = side.storage?.strides ? indexIn(itemsOf(side), begin) : begin;
  return {
    name:
      side instanceof Ragged ? side.showList(query) : side.showElement(first).replace(/\[0]$/, ''),
    length: end - begin,
    isNull: end > begin && Number.isNaN(side.numberAt(first)),
  };
}

function unequalRows({ yTrue, yPred }: Batch, query: number): ValueError | undefined {
  const [grades, scores] = [rowOf(yTrue, query), rowOf(yPred, query)];
  if (grades.length === scores.length || grades.isNull || scores.isNull) return undefined;
  const expected = `a list of length ${scores.length}, as ${scores.name} is`;
  return refusal('ERR_SHAPE', grades.name, expected, `one of length ${grades.length}`, FOR_IDS);
}

function refuseIds(side: Tensor): void {
  const isGraded = side instanceof Ragged && side.lists.grades;
  const at = side.dictionary ? firstValid(side) : -1;
  if (!isGraded && !(at >= 0 && isString(side.valueAt(at)))) return;
  const received = isGraded ? 'grades by id' : 'strings';
  throw refusal('ERR_TYPE', side.name, 'rows of numbers', received, FOR_IDS);
}

/** Grades and scores, with one of each for every item. The members of a set share the layout. */
export const byScoredQuery = memoized((batch: Batch): Layout => {
  const { yTrue, yPred } = batch;
  refuseIds(yTrue);
  refuseIds(yPred);
  const layout = layoutOf(batch, queriesOf(yTrue));
  const areTables = !(yTrue instanceof Ragged || yPred instanceof Ragged);
  if (areTables && !sameShape(yTrue.shape, yPred.shape)) {
    throw shapeMismatch(yTrue, yPred, FOR_IDS);
  }
  return { ...layout, faultIn: (query) => unequalRows(batch, query) };
});

const INTEGER = /^(0|-?[1-9]\d{0,39})$/;

/** A record can hold the id 7 only as '7', so its keys are integers if the retrieved ids are. */
function withKeysAs(retrieved: Tensor, relevant: Tensor): Tensor {
  const { data, dictionary } = relevant;
  if (!(relevant instanceof Ragged && relevant.lists.hasRecords && dictionary)) return relevant;
  if (isString(retrieved.valueAt(Math.max(0, firstValid(retrieved))))) return relevant;
  const get = (code: number): unknown => {
    const key = dictionary.get(code);
    return isString(key) && INTEGER.test(key) ? BigInt(key) : key;
  };
  return relevant.withData(data, { length: dictionary.length, get });
}

function badGrade(yTrue: Ragged, grades: Tensor, query: number): ValueError | undefined {
  const [begin, end] = yTrue.spanOf(query);
  for (let at = begin; at < end; at++) {
    if (contains(GRADES, grades.numberAt(at))) continue;
    const name = `the grade of ${show(yTrue.valueAt(at))} in ${yTrue.showList(query)}`;
    return refusal('ERR_VALUE', name, GRADES.expected, `${grades.valueAt(at)}`);
  }
  return undefined;
}

/** Relevant ids and retrieved ids. One relevant id for each query needs no row around it. */
export const byRetrievedQuery = memoized((batch: Batch): Layout => {
  const { yTrue: judged, yPred: retrieved } = batch;
  if (retrieved instanceof Ragged && retrieved.lists.grades)
    throw refusal('ERR_TYPE', retrieved.name, 'lists of ids, best first', 'records or Maps');
  const relevant = withKeysAs(retrieved, judged);
  if (relevant.dictionary || retrieved.dictionary)
    checkOneKind(relevant.rowMajor(), retrieved.rowMajor());
  const [yTrue, yPred] = withCommonCodes([relevant, retrieved]);
  const shape = queriesOf(yPred);
  const hasOneEach = yTrue.shape.length <= shape.length;
  const layout = layoutOf({ ...batch, yTrue, yPred }, hasOneEach ? yTrue.shape : queriesOf(yTrue));
  if (!(judged instanceof Ragged && judged.lists.grades)) return layout;
  const { grades } = judged.lists;
  return { ...layout, sideInput: grades.data, faultIn: (query) => badGrade(judged, grades, query) };
});
