import type { Place } from '../engine/state';
import { FixedSource } from '../engine/store';
import { type AnyMetric, withSource } from '../metrics/metric';

/** The classes of a metric at one place, which may have found its own. Empty if it names none. */
export function classesAt(metric: AnyMetric, place: Place): readonly unknown[] {
  if (!('classes' in metric)) return [];
  const { classes } = withSource(metric, new FixedSource(place));
  return Array.isArray(classes) ? classes : [];
}
