// The chart libraries, which the pages load as plain scripts.
import * as D3 from 'd3';
import UPlot from 'uplot';

declare global {
  const d3: typeof D3;
  const uPlot: typeof UPlot;
  type Layer = D3.Selection<SVGGElement, undefined, null, undefined>;
  type Scale = D3.ScaleLinear<number, number>;
}
