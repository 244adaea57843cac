import { axis } from '../../base/options';
import type { Term } from '../../states/terms';
import type { AxisOptions } from '../classification/probabilistic';
import { TermMetric } from '../term-metric';

const OVER_THE_DATA =
  "This metric averages a coefficient taken within each row. For Pearson's over the whole data set, use Correlation.";

const ALONG_AXIS = { axis };

export abstract class RowSimilarity extends TermMetric<typeof ALONG_AXIS> {
  constructor(options?: AxisOptions) {
    super(options, ALONG_AXIS);
  }
}

/**
 * The mean over rows of the cosine between label and prediction. A row of zeros gives 0.
 *
 * @example
 * new CosineSimilarity().updateState([[1, 0]], [[3, 4]]).result(); // => 0.6
 */
export class CosineSimilarity extends RowSimilarity {
  protected term(): Term {
    return { row: 'cosine', axis: this.options.axis };
  }
}

/**
 * The mean of each row's own Pearson coefficient, as in Keras; not the correlation over the data
 * set. A constant row has none, and is invalid.
 *
 * @example
 * new PearsonCorrelation().updateState([[1, 2, 3]], [[1, 3, 2]]).result(); // => 0.5
 */
export class PearsonCorrelation extends RowSimilarity {
  protected term(): Term {
    return {
      row: 'pearson',
      advice: OVER_THE_DATA,
      axis: this.options.axis,
      otherFault: 'is a row with no variance',
    };
  }
}

/**
 * The mean of each row's own concordance coefficient (Lin, 1989).
 *
 * @example
 * new ConcordanceCorrelation().updateState([[1, 2, 3]], [[1, 3, 2]]).result(); // => 0.5
 */
export class ConcordanceCorrelation extends RowSimilarity {
  protected term(): Term {
    return { row: 'concordance', advice: OVER_THE_DATA, axis: this.options.axis };
  }
}
