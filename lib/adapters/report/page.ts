import type { Verdict } from '../../decide/check';
import type { AnyMetric } from '../../metrics/metric';
import { calibrationFigure } from './calibration';
import { differencesSection, estimatesOf } from './changes';
import { classSections } from './classes';
import { confusionFigures, reportingParts } from './confusion';
import { curveFigures } from './curves';
import { distributionFigures } from './distribution';
import { gateSection } from './gate';
import { html } from './html';
import { byModel, isSliced, partsOf } from './outline';
import type { Plotter } from './plotter';
import { sliceSections } from './slices';
import { STYLE } from './style';
import { operatingPointsSection, valuesSection } from './values';

interface PageOptions {
  readonly title: string;
  readonly gate: Verdict | null;
}

export function renderPage(
  metric: AnyMetric,
  { title, gate }: PageOptions,
  plotter: Plotter,
): string {
  const parts = partsOf(metric);
  const whole = parts.filter((part) => !isSliced(part));
  const compared = new Map(
    whole
      .filter(({ baseline }) => baseline)
      .map((part) => [part, estimatesOf(part)] as const)
      .filter(([, items]) => items.length > 0),
  );
  const models = whole.flatMap(byModel);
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
${gate && gateSection(gate)}
${valuesSection(whole.filter((part) => !compared.has(part)))}
${differencesSection(compared)}
<section class="figures">${figures.map((draw) => draw(models, plotter))}</section>
${classSections(reportingParts(models))}
${operatingPointsSection(models)}
${sliceSections(parts)}
<footer>Made with streamscore</footer>
</main>
</body>
</html>
`.markup;
}
