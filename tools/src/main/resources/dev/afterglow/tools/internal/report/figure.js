// Draws each figure of a report from the JSON inside it, which Figure.java writes. All styling is in attributes, so
// that the downloaded SVG looks the same without the page.

/**
 * @typedef {{ x: number, y?: number, interval?: [number, number] }} Point
 * @typedef {{ label: string, points: Point[] }} Line
 * @typedef {{ label: string, from: number, to: number }} Mark
 * @typedef {{ label: string, column: string }} Axis
 * @typedef {{ name: string, title: string, origin: string, caption: string, steps: boolean, x: Axis, y: Axis,
 *   lines: Line[], marks: Mark[] }} Figure
 */

const WIDTH = 800;
const PLOT_HEIGHT = 290;
const LEFT = 70;
const RIGHT = WIDTH - 24;
const AXIS_HEIGHT = 52;
const ROW = 20;
const FONT = 'Helvetica, Arial, sans-serif';
const FONT_SIZE = 14;
const MOST_MARK_ROWS = 6;
// A line with more points than this gets a symbol only now and then.
const FEW_POINTS = 16;
const SYMBOL_SPACING = 26;
const SIDE_STEP = 9;

// The colours suit any colour vision, but symbols and dashes alone tell the lines apart.
const COLOURS = ['#1f7fc4', '#d55e00', '#009e73', '#c265a0', '#b8860b', '#7d6bd1'];
const DASHES = ['none', '9 5', '2 4', '12 4 2 4', '5 8'];
const SYMBOLS = [
  d3.symbolCircle, d3.symbolSquare, d3.symbolTriangle, d3.symbolDiamond, d3.symbolCross, d3.symbolStar, d3.symbolWye,
];

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement('canvas').getContext('2d'));
ruler.font = `${FONT_SIZE}px ${FONT}`;
const widthOf = (/** @type {string} */ text) => ruler.measureText(text).width;
const colourOf = (/** @type {number} */ line) => COLOURS[line % COLOURS.length];
const hasValue = (/** @type {Point} */ point) => point.y !== undefined;
const format = d3.format(',~f');

/** @param {Layer} layer @param {string} text @param {number} x @param {number} y */
function write(layer, text, x, y) {
  return layer.append('text').attr('x', x).attr('y', y).attr('fill', 'currentColor').text(text);
}

/** @param {Layer} layer @param {number} line @param {string | null} path */
function drawStroke(layer, line, path) {
  layer.append('path').attr('class', 'stroke').attr('d', path).attr('fill', 'none').attr('stroke', colourOf(line))
    .attr('stroke-width', 1.8).attr('stroke-dasharray', DASHES[line % DASHES.length]);
}

/** @param {Layer} layer @param {number} line @param {number} x @param {number} y */
function drawSymbol(layer, line, x, y) {
  const hollow = (line % SYMBOLS.length + Math.floor(line / SYMBOLS.length)) % 2 === 1;
  layer.append('path').attr('class', hollow ? 'symbol paper' : 'symbol')
    .attr('d', d3.symbol(SYMBOLS[line % SYMBOLS.length], 52)()).attr('transform', `translate(${x},${y})`)
    .attr('fill', hollow ? 'white' : colourOf(line)).attr('stroke', colourOf(line)).attr('stroke-width', 1.4);
}

/** Returns where the legend ends. @param {Layer} layer @param {Line[]} lines @param {number} top */
function drawLegend(layer, lines, top) {
  const sample = 48;
  let [x, y] = [LEFT, top];
  lines.forEach(({ label }, line) => {
    const width = sample + 8 + widthOf(label);
    if (x > LEFT && x + width > RIGHT) [x, y] = [LEFT, y + ROW];
    drawStroke(layer, line, `M${x},${y}h${sample}`);
    drawSymbol(layer, line, x + sample / 2, y);
    write(layer, label, x + sample + 8, y + 5);
    x += width + 22;
  });
  return y + ROW;
}

/**
 * Puts each mark's label in the first row that has room. A label that finds none is left to the downloaded data.
 * @param {Mark[]} marks @param {Scale} x
 */
function placeMarks(marks, x) {
  /** @type {number[]} */
  const rowEnds = [];
  return d3.sort(marks, (mark) => mark.from).map((mark) => {
    const width = widthOf(mark.label);
    const left = Math.min(x(mark.from) + 4, WIDTH - 4 - width);
    const row = d3.range(MOST_MARK_ROWS).find((each) => (rowEnds[each] ?? 0) < left - 10);
    if (row !== undefined) rowEnds[row] = left + width;
    return { mark, left, row };
  });
}

/** @param {Layer} layer @param {ReturnType<typeof placeMarks>} placed @param {Scale} x @param {Scale} y */
function drawMarks(layer, placed, x, y) {
  const [bottom, top] = y.range();
  // The opacity is the group's, so that stretches which overlap get no darker.
  const shading = layer.append('g').attr('fill', '#888').attr('opacity', 0.25);
  const rules = layer.append('g').attr('stroke', 'currentColor');
  for (const { mark, left, row } of placed) {
    const labelTop = row === undefined ? top : top - (row + 1) * ROW;
    const rule = rules.append('path');
    if (mark.to > mark.from) {
      shading.append('rect').attr('x', x(mark.from)).attr('width', x(mark.to) - x(mark.from))
        .attr('y', top).attr('height', bottom - top);
      rule.attr('d', `M${x(mark.from)},${labelTop + 3}V${top}`).attr('stroke-opacity', 0.3);
    } else {
      rule.attr('d', `M${x(mark.from)},${labelTop + 3}V${bottom}`).attr('stroke-dasharray', '4 3');
    }
    if (row === undefined) continue;
    layer.append('rect').attr('class', 'paper').attr('fill', 'white')
      .attr('x', left - 1).attr('y', labelTop + 1).attr('width', widthOf(mark.label) + 2).attr('height', ROW - 3);
    write(layer, mark.label, left, labelTop + FONT_SIZE);
  }
}

/** @param {Layer} layer @param {Figure} figure @param {Scale} x @param {Scale} y */
function drawAxes(layer, figure, x, y) {
  const [bottom, top] = y.range();
  const values = d3.sort(new Set(figure.lines.flatMap((line) => line.points.map((point) => point.x))));
  const roomy = values.length <= FEW_POINTS && d3.pairs(values).every(([a, b]) => x(b) - x(a) > widthOf(format(b)) + 8);
  const whole = values.every(Number.isInteger);
  const ticks = roomy && !figure.marks.length ? values : x.ticks(10).filter((tick) => !whole || Number.isInteger(tick));
  const below = layer.append('g').attr('transform', `translate(0,${bottom})`)
    .call(d3.axisBottom(x).tickValues(ticks).tickFormat(format));
  const beside = layer.append('g').attr('transform', `translate(${LEFT},0)`)
    .call(d3.axisLeft(y).ticks(6).tickFormat(format));
  below.select('.domain').attr('d', `M${LEFT},0.5H${RIGHT}`);
  for (const axis of [below, beside]) axis.attr('font-size', null).attr('font-family', null);
  for (const tick of y.ticks(6)) {
    layer.append('path').attr('d', `M${LEFT},${y(tick)}H${RIGHT}`)
      .attr('stroke', '#888').attr('stroke-opacity', tick === 0 ? 0.9 : 0.22);
  }
  write(layer, figure.x.label, (LEFT + RIGHT) / 2, bottom + 42).attr('text-anchor', 'middle');
  write(layer, figure.y.label, -(top + bottom) / 2, 16).attr('text-anchor', 'middle').attr('transform', 'rotate(-90)');
}

/**
 * The points of a long line that get a symbol. The lines take turns along the axis, so that each shows where they
 * coincide. A point between two gaps always gets one, since no stroke reaches it.
 * @param {Point[]} points @param {number} line @param {number} lines @param {Scale} x
 */
function symbolPoints(points, line, lines, x) {
  const valued = points.filter(hasValue);
  if (valued.length <= lines) return valued;
  const length = x(valued[valued.length - 1].x) - x(valued[0].x);
  const longest = Math.floor(valued.length / lines);
  const stride = Math.min(longest, Math.max(1, Math.round((SYMBOL_SPACING * valued.length) / length)));
  const turns = valued.filter((_, i) => i % (stride * Math.max(3, lines)) === stride * line);
  const alone = points.filter((point, i) => hasValue(point) && ![points[i - 1], points[i + 1]].some((p) => p && hasValue(p)));
  return [...new Set([...turns, ...alone])];
}

/** @param {Layer} layer @param {Figure} figure @param {Scale} x @param {Scale} y */
function drawLines(layer, figure, x, y) {
  const { lines } = figure;
  const few = lines.every(({ points }) => points.length <= FEW_POINTS);
  const strokes = layer.append('g');
  const symbols = layer.append('g').attr('class', 'symbols');
  lines.forEach(({ points }, line) => {
    // Where every point has a symbol, the lines stand side by side, so that none hides another's symbol or interval.
    const shift = few ? (line - (lines.length - 1) / 2) * Math.min(SIDE_STEP, (4 * SIDE_STEP) / lines.length) : 0;
    const across = (/** @type {Point} */ point) => x(point.x) + shift;
    const up = (/** @type {Point} */ point) => y(point.y ?? 0);
    const path = d3.line(across, up).defined(hasValue).curve(figure.steps ? d3.curveStepBefore : d3.curveLinear);
    drawStroke(strokes, line, path(points));
    for (const point of points) {
      if (!point.interval) continue;
      const [low, high] = point.interval.map(y);
      strokes.append('path').attr('class', 'interval').attr('fill', 'none').attr('stroke', colourOf(line))
        .attr('d', `M${across(point) - 4},${low}h8m-4,0V${high}m-4,0h8`);
    }
    const marked = few ? points.filter(hasValue) : symbolPoints(points, line, lines.length, x);
    for (const point of marked) drawSymbol(symbols, line, across(point), up(point));
  });
}

/** @param {Figure} figure */
function draw(figure) {
  const points = figure.lines.flatMap((line) => line.points);
  const xs = [...points.map((point) => point.x), ...figure.marks.flatMap((mark) => [mark.from, mark.to])];
  const ys = [0, ...points.flatMap((point) => [point.y ?? 0, ...(point.interval ?? [])])];
  const extent = (/** @type {number[]} */ values) => [d3.min(values) ?? 0, d3.max(values) ?? 0];
  const inset = figure.steps ? 0 : 24;
  const x = d3.scaleLinear(extent(figure.steps ? [0, ...xs] : xs), [LEFT + inset, RIGHT - inset]);

  const svg = d3.create('svg').attr('role', 'img').attr('color', 'black').attr('font-family', FONT).attr('font-size', FONT_SIZE);
  svg.append('title').text(`${figure.title}. ${figure.caption}.`);
  const paper = svg.append('rect').attr('class', 'paper').attr('width', WIDTH).attr('fill', 'white');
  const layer = (/** @type {string} */ name) => svg.append('g').attr('class', name);
  const heading = layer('heading');
  write(heading, figure.title, LEFT, 20).attr('font-size', 16).attr('font-weight', 'bold');
  write(heading, figure.caption, LEFT, 40).attr('font-style', 'italic');
  const marks = placeMarks(figure.marks, x);
  const markRows = (d3.max(marks, ({ row }) => row) ?? -1) + 1;
  const top = drawLegend(layer('legend'), figure.lines, 62) + markRows * ROW + 4;
  const [least, most] = extent(ys);
  const y = d3.scaleLinear([least, most > least ? most : least + 1], [top + PLOT_HEIGHT, top]).nice(6);
  drawMarks(layer('marks'), marks, x, y);
  drawAxes(layer('axes'), figure, x, y);
  drawLines(layer('lines'), figure, x, y);

  const height = top + PLOT_HEIGHT + AXIS_HEIGHT;
  paper.attr('height', height);
  svg.attr('viewBox', `0 0 ${WIDTH} ${height}`).attr('width', WIDTH).attr('height', height);
  return { image: /** @type {SVGSVGElement} */ (svg.node()), x };
}

/** A row for each point and each mark. @param {Figure} figure */
function csv({ origin, x, y, lines, marks }) {
  const intervals = lines.some((line) => line.points.some((point) => point.interval));
  const columns = ['origin', 'series', x.column, y.column, ...(intervals ? ['low', 'high'] : [])];
  const rows = [
    ...lines.flatMap(({ label, points }) => points.map((point) => [label, point.x, point.y, ...(point.interval ?? [])])),
    ...marks.flatMap(({ label, from, to }) => (to > from ? [[`${label} begins`, from], [`${label} ends`, to]] : [[label, from]])),
  ];
  const cells = rows.map((row) => columns.map((_, i) => String([origin, ...row][i] ?? '')));
  return `${d3.csvFormatRows([columns, ...cells])}\n`;
}

/** The values nearest to one place on the x axis, in words. @param {Figure} figure @param {number} at */
function readout(figure, at) {
  const values = figure.lines.flatMap(({ label, points }) => {
    const point = d3.least(points.filter(hasValue), (each) => Math.abs(each.x - at));
    return point ? [{ label, point }] : [];
  });
  const place = d3.least(values, ({ point }) => Math.abs(point.x - at))?.point.x ?? at;
  const texts = values.map(({ label, point }) => `${label} ${point.y?.toFixed(1)}`);
  return [`${figure.x.label}: ${format(place)}`, ...texts].join(' · ');
}

/** @param {string} text @param {string} file @param {string} type @param {string} content */
function downloadLink(text, file, type, content) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  return Object.assign(document.createElement('a'), { href, download: file, textContent: text });
}

for (const holder of document.querySelectorAll('figure')) {
  const figure = /** @type {Figure} */ (JSON.parse(holder.textContent ?? ''));
  const { image, x } = draw(figure);
  const stem = `${figure.origin}-${figure.name}`;
  const values = document.createElement('span');
  const caption = document.createElement('figcaption');
  caption.append(
    downloadLink('Download SVG', `${stem}.svg`, 'image/svg+xml', new XMLSerializer().serializeToString(image)),
    downloadLink('Download data', `${stem}.csv`, 'text/csv', csv(figure)),
    values,
  );
  image.addEventListener('pointermove', (event) => {
    values.textContent = readout(figure, x.invert(d3.pointer(event, image)[0]));
  });
  image.addEventListener('pointerleave', () => values.replaceChildren());
  holder.append(image, caption);
}
