// Compiled by types.test.mjs, and never run.
import {
  aggregate_metric_map,
  aggregate_metrics,
  auc_with_confidence_intervals,
  confusion_matrix,
  streaming_auc,
  streaming_concat,
  streaming_mean_iou,
} from 'streamscore/contrib';
import { accuracy, precision_at_thresholds, recall_at_k } from 'streamscore/v1';
import { expectTypeOf } from 'vitest';

declare const batch: { scores: Float32Array; labels: boolean[]; weights?: number[] };
const { scores, labels } = batch;

const auc = streaming_auc(() => batch.scores, labels, {
  weights: () => batch.weights,
  curve: 'PR',
});
const [value, updateOp] = auc;
expectTypeOf([value(), updateOp()]).toEqualTypeOf<number[]>();
auc.reset();

const iou = streaming_mean_iou([0], [0], 2);
expectTypeOf(iou[1]()).toEqualTypeOf<number[][]>();
expectTypeOf(precision_at_thresholds(labels, scores, [0.5])[0]()).toEqualTypeOf<number[]>();
expectTypeOf(auc_with_confidence_intervals(labels, scores)[0]().lower).toBeNumber();
expectTypeOf(streaming_concat(['a'], { max_size: 9 })[1]()).toBeNumber();
expectTypeOf(confusion_matrix([0], [1], { dtype: 'int32' })).toEqualTypeOf<number[][]>();
expectTypeOf(aggregate_metrics(auc, iou)[1][1]()).toEqualTypeOf<number[][]>();
expectTypeOf(aggregate_metric_map({ auc, iou })[1].iou()).toEqualTypeOf<number[][]>();
accuracy(['cat'], () => ['dog']);
recall_at_k([[1], [0, 2]], { data: scores, shape: [2, 3] }, 2, { class_id: 1 });

// @ts-expect-error Python's keywords stay in snake case.
streaming_auc(scores, labels, { numThresholds: 9 });
// @ts-expect-error Case matters.
streaming_auc(scores, labels, { curve: 'pr' });
// @ts-expect-error Weights go in the options.
streaming_auc(scores, labels, [1, 2]);
// @ts-expect-error Scores are not strings.
streaming_auc(['a'], labels);
// @ts-expect-error Collections are lists.
streaming_auc(scores, labels, { metrics_collections: 'all' });
// @ts-expect-error k is required.
recall_at_k([0], [[1]]);
// @ts-expect-error There is no such metric in the map.
aggregate_metric_map({ auc })[0].iou();
