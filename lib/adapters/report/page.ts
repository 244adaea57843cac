import type { AnyMetric } from '../../metrics/metric';
import { calibrationFigure } from './calibration';
import { classSections } from './classes';
import { confusionFigures, reportingParts } from './confusion';
import { curveFigures } from './curves';
import { distributionFigures } from './distribution';
import { html } from './html';
import { isSliced, partsOf } from './outline';
import type { Plotter } from './plotter';
import { sliceSections } from './slices';
import { STYLE } from './style';
import { operatingPointsSection, valuesSection } from './values';

export function renderPage(metric: AnyMetric, title: string, plotter: Plotter): string {
  const parts = partsOf(metric);
  const whole = parts.filter((part) => !isSliced(part));
  const figures = [curveFigures, calibrationFigure, confusionFigures, distributionFigures];
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body>
<main>
<h1>${title}</h1>
${valuesSection(whole)}
<section class="figures">${figures.map((draw) => draw(whole, plotter))}</section>
${classSections(reportingParts(whole))}
${operatingPointsSection(whole)}
${sliceSections(parts)}
<footer>Made with streamscore</footer>
</main>
</body>
</html>
`.markup;
}
