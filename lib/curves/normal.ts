/** The chance that a standard normal value lies further than `z` from 0, on either side. */
export function twoSidedTail(z: number): number {
  const x = Math.abs(z);
  const twiceDensity = Math.sqrt(2 / Math.PI) * Math.exp((-x * x) / 2);
  if (x < 2) {
    // The area within x is the density times x + x^3 / 3 + x^5 / (3 * 5) + ...
    let series = 1;
    for (let n = 81; n > 1; n -= 2) series = 1 + (series * x * x) / n;
    return 1 - twiceDensity * x * series;
  }
  // Laplace's continued fraction keeps its precision far out in the tail.
  let fraction = x;
  for (let n = 120; n > 0; n--) fraction = x + n / fraction;
  return twiceDensity / fraction;
}

/** The `z` within which the share `level` of a standard normal distribution lies. */
export function criticalValue(level: number): number {
  let low = 0;
  let high = 10;
  for (let step = 0; step < 56; step++) {
    const middle = (low + high) / 2;
    if (twoSidedTail(middle) > 1 - level) low = middle;
    else high = middle;
  }
  return high;
}
