// Student's t distribution, for whole degrees of freedom.

/** The beta function at `degrees / 2` and 1/2, by B(a + 1, b) = B(a, b) a / (a + b). */
function betaOf(degrees: number): number {
  let beta = degrees % 2 === 1 ? Math.PI : 2;
  for (let n = 2 - (degrees % 2); n < degrees; n += 2) beta *= n / (n + 1);
  return beta;
}

/** The series of the incomplete beta function (DLMF 8.17.8). No term is negative. */
function betaSeries(x: number, a: number, b: number): number {
  let sum = 1;
  for (let n = 0, term = 1; term > sum * 1e-17; n++) {
    term *= (x * (a + b + n)) / (a + 1 + n);
    sum += term;
  }
  return sum / a;
}

/** The chance of a value further than `t` from 0, on either side. */
export function studentTail(t: number, degrees: number): number {
  const a = degrees / 2;
  const x = 1 / (1 + (t * t) / degrees);
  const rest = 1 / (1 + degrees / (t * t));
  const front = (x ** a * Math.sqrt(rest)) / betaOf(degrees);
  return Math.abs(t) < 3 ? 1 - front * betaSeries(rest, 0.5, a) : front * betaSeries(x, a, 0.5);
}

let known = { level: NaN, byDegrees: [] as number[] };

/** The `t` within which the share `level` of the distribution lies. */
export function studentCritical(level: number, degrees: number): number {
  if (known.level !== level) known = { level, byDegrees: [] };
  if (known.byDegrees[degrees] === undefined) {
    let low = 1e-20;
    let high = 1e20;
    for (let step = 0; step < 64; step++) {
      const middle = Math.sqrt(low * high);
      if (studentTail(middle, degrees) > 1 - level) low = middle;
      else high = middle;
    }
    known.byDegrees[degrees] = high;
  }
  return known.byDegrees[degrees];
}
