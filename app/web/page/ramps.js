// The controls of gradients and curves. Each is eight points of four numbers, the last repeated.

import { rowsOf } from 'shared/values.js';
import { clamp } from './matrix.js';
import { button, componentCell, element, numberField, onRefresh, sliceCell, slider, srgbByte, swatch } from './widgets.js';

/** @typedef {import('./widgets.js').Cell<number[]>} Points */

const MAX_POINTS = 8;

/** @param {Points} cell */
function pointsOf(cell) {
  const points = rowsOf(cell.get(), 4);
  while (points.length > 1 && String(points.at(-1)) === String(points.at(-2))) points.pop();
  return points;
}

/**
 * A line for each point, and buttons that add and remove them.
 * @param {Points} cell
 * @param {number} key Which number of a point is its place. No point passes its neighbours.
 * @param {(point: Points) => Node[]} inputs
 * @param {(place: number) => number[]} pointAt
 */
function pointList(cell, key, inputs, pointAt) {
  const lineOf = (/** @type {number[]} */ _, /** @type {number} */ index) => {
    const point = pointCell(cell, key, index);
    const remove = () => cell.set(pointsOf(cell).filter((_, at) => at !== index).flat());
    const cross = button('×', remove, { class: 'quiet', 'aria-label': `Remove ${point.label}` });
    cross.disabled = pointsOf(cell).length === 1;
    return element('div', { class: 'line' }, ...inputs(point), cross);
  };
  const add = () => {
    const points = pointsOf(cell);
    const places = [0, ...points.map((point) => point[key]), 1];
    const gaps = places.slice(1).map((place, at) => place - places[at]);
    const widest = gaps.indexOf(Math.max(...gaps));
    points.splice(widest, 0, pointAt(places[widest] + gaps[widest] / 2));
    cell.set(points.flat());
  };
  const list = element('div', { class: 'control' });
  let count = 0;
  return onRefresh(list, () => {
    if (count === pointsOf(cell).length) return;
    count = pointsOf(cell).length;
    const more = button('Add a point', add, { 'aria-label': `Add a point to ${cell.label}` });
    list.replaceChildren(...pointsOf(cell).map(lineOf), ...(count < MAX_POINTS ? [more] : []));
  });
}

/**
 * @param {Points} cell
 * @param {number} key
 * @param {number} index
 * @returns {Points}
 */
function pointCell(cell, key, index) {
  return {
    ...sliceCell(cell, 4 * index, 4, String(index + 1)),
    set(point) {
      const points = pointsOf(cell);
      const [before, after] = [points[index - 1]?.[key], points[index + 1]?.[key]];
      point[key] = clamp(point[key], before ?? -Infinity, after ?? Infinity);
      points[index] = point;
      cell.set(points.flat());
    },
  };
}

/**
 * How far `place` has come from one point to the next.
 * @type {(place: number, from: number, to: number) => number}
 */
const progress = (place, from, to) => clamp((place - from) / Math.max(to - from, 1e-6), 0, 1);

/** @param {Points} cell */
export function gradientControl(cell) {
  /** @param {number} place */
  const stopAt = (place) => {
    const stops = pointsOf(cell);
    const color = stops.slice(1).reduce((sum, next, at) => {
      const share = progress(place, stops[at][3], next[3]);
      return sum.map((value, i) => value + (next[i] - value) * share);
    }, stops[0]);
    return [...color.slice(0, 3), place];
  };
  const bar = element('div', { class: 'gradient' });
  onRefresh(bar, () => {
    const colors = Array.from({ length: 65 }, (_, at) => stopAt(at / 64).slice(0, 3).map(srgbByte));
    bar.style.background = `linear-gradient(90deg, ${colors.map((color) => `rgb(${color})`)})`;
  });
  /** @param {Points} stop */
  const inputs = (stop) => [
    swatch(sliceCell(stop, 0, 3, 'color')),
    slider(componentCell(stop, 3, 'position'), [0, 1]),
  ];
  return [bar, pointList(cell, 3, inputs, stopAt)];
}

/** @param {Points} cell */
export function curveControl(cell) {
  // Cubic Hermite segments through points of x, y, and the slopes before and after.
  const heightAt = (/** @type {number} */ x, points = pointsOf(cell)) =>
    points.slice(1).reduce((y, b, at) => {
      const a = points[at];
      const t = progress(x, a[0], b[0]);
      const bend = (b[0] - a[0]) * t * (1 - t) * (a[3] * (1 - t) - b[2] * t);
      return y + (b[1] - a[1]) * t * t * (3 - 2 * t) + bend;
    }, points[0][1]);
  /** @param {number} x */
  const pointAt = (x) => {
    const slope = (heightAt(x + 1e-4) - heightAt(x - 1e-4)) / 2e-4;
    return [x, heightAt(x), slope, slope];
  };
  const names = ['x', 'y', 'slope in', 'slope out'];
  /** @param {Points} point */
  const inputs = (point) => names.map((name, at) => numberField(componentCell(point, at, name)));
  const captions = element('div', { class: 'captions' }, ...names.map((name) => element('span', {}, name)));
  return [curvePlot(cell, heightAt), captions, pointList(cell, 0, inputs, pointAt)];
}

/**
 * The curve over the unit square, with points that can be dragged.
 * @param {Points} cell
 * @param {(x: number) => number} heightAt
 */
function curvePlot(cell, heightAt) {
  /** @type {(tag: string, attributes: Record<string, string | number>) => SVGElement} */
  const shape = (tag, attributes) => {
    const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
    Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, String(value)));
    return made;
  };
  const [width, height, margin] = [280, 100, 10];
  const box = [-margin, -margin, width + 2 * margin, height + 2 * margin];
  const drawing = shape('svg', { viewBox: box.join(' '), 'aria-hidden': 'true' });
  const plot = element('div', { class: 'curve' }, drawing);
  /** @param {PointerEvent} event */
  const place = ({ clientX, clientY }) => {
    const frame = drawing.getBoundingClientRect();
    const scale = box[2] / frame.width;
    const [x, y] = [clientX - frame.left, clientY - frame.top].map((at) => at * scale - margin);
    return [clamp(x / width, 0, 1), clamp(1 - y / height, 0, 1)];
  };
  let held = 0;
  plot.addEventListener('pointerdown', (event) => {
    const [x, y] = place(event);
    const distances = pointsOf(cell).map(([u, v]) => Math.hypot((u - x) * width, (v - y) * height));
    held = distances.indexOf(Math.min(...distances));
    plot.setPointerCapture(event.pointerId);
  });
  plot.addEventListener('pointermove', (event) => {
    if (!plot.hasPointerCapture(event.pointerId)) return;
    sliceCell(pointCell(cell, 0, held), 0, 2, '').set(place(event));
  });
  return onRefresh(plot, () => {
    const places = Array.from({ length: 101 }, (_, at) => at / 100);
    const line = places.map((x) => [x * width, (1 - heightAt(x)) * height]).join(' ');
    const dots = pointsOf(cell).map(([x, y]) => ({ cx: x * width, cy: (1 - y) * height, r: 4.5 }));
    drawing.replaceChildren(shape('polyline', { points: line }), ...dots.map((d) => shape('circle', d)));
  });
}
