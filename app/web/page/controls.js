// The control that each type of parameter gets.

import { linearFloats } from 'shared/images.js';
import { isFlag, rowsOf } from 'shared/values.js';
import { curveControl, gradientControl } from './ramps.js';
import { button, componentCell, element, numberField, onRefresh, row, sliceCell, slider, srgbByte, swatch, toggle } from './widgets.js';

/** @typedef {import('shared/values.js').Parameter} Parameter */
/** @typedef {import('./scene.js').Scene} Scene */

const THUMBNAIL_SIDE = 64;

/**
 * @param {Scene} scene
 * @param {Parameter} parameter
 */
export function parameterRow(scene, parameter) {
  const isWide = parameter.value.length > parameter.row;
  const made = row(parameter.name, inputsOf(scene, parameter), isWide);
  made.dataset.parameter = parameter.name;
  return made;
}

/**
 * @param {Scene} scene
 * @param {Parameter} parameter
 * @returns {Node[]}
 */
function inputsOf(scene, parameter) {
  const { name, type, value } = parameter;
  /** @type {import('./widgets.js').Cell<number[]>} */
  const cell = {
    label: name,
    get: () => scene.values.numbers.get(name) ?? value,
    set: (numbers) => scene.set(name, numbers),
  };
  if (type === 'texture') return [imageControl(scene, name)];
  if (type === 'gradient') return gradientControl(cell);
  if (type === 'curve') return curveControl(cell);
  if (isFlag(parameter)) {
    const box = toggle({ label: name, get: () => cell.get()[0] !== 0, set: (on) => cell.set([+on]) });
    if (parameter.fixed) Object.assign(box, { disabled: true, title: 'Fixed when it was exported' });
    return [box];
  }
  if (type.startsWith('color')) {
    const fields = [...'RGB'].map((channel, at) => numberField(componentCell(cell, at, channel)));
    const color = element('div', { class: 'line' }, swatch(sliceCell(cell, 0, 3, '')), ...fields);
    return type === 'color4' ? [color, slider(componentCell(cell, 3, 'alpha'), [0, 1])] : [color];
  }
  if (value.length > parameter.row) {
    const fields = value.map((_, at) => componentCell(cell, at, String(at + 1)));
    return rowsOf([...value.keys()], Math.min(parameter.row, 4)).map((lanes) =>
      element('div', { class: 'line' }, ...lanes.map((at) => numberField(fields[at]))),
    );
  }
  const range = parameter.range ?? rangeAround(value, type === 'int' ? 10 : 1);
  const lanes = value.map((_, at) => componentCell(cell, at, value.length > 1 ? 'XYZW'[at] : ''));
  return lanes.map((lane) => slider(lane, range, type === 'int'));
}

/**
 * A slider's ends for a parameter that names none.
 * @param {number[]} numbers
 * @param {number} least
 */
function rangeAround(numbers, least) {
  const largest = Math.max(...numbers.map(Math.abs));
  const end = Math.max(least, Math.ceil(2 * largest));
  return [numbers.some((number) => number < 0) ? -end : 0, end];
}

/**
 * A thumbnail, and a button that picks another image from the viewer's files.
 * @param {Scene} scene
 * @param {string} name
 */
function imageControl(scene, name) {
  const samplings = scene.page.forward.textures.map(({ sampling }) => sampling);
  const sampling = samplings.find((found) => found?.parameter === name);
  if (!sampling) return element('span', { class: 'note' }, 'Not used');

  const picker = element('input', { type: 'file', accept: 'image/*', hidden: '', 'aria-label': name });
  const note = element('span', { class: 'note', role: 'status' });
  picker.addEventListener('change', async () => {
    const file = picker.files?.[0];
    if (!file) return;
    note.textContent = await scene.setImage(name, file).then(() => '', () => 'Cannot be read');
    picker.value = '';
  });
  const thumbnail = element('canvas', { class: 'thumbnail' });
  /** @type {unknown} */
  let shown = null;
  onRefresh(thumbnail, () => {
    const pixels = scene.pixelsOf(sampling);
    const fallback = { width: 1, height: 1, values: new Float32Array(sampling.fallback) };
    if (pixels !== shown) paintThumbnail(thumbnail, pixels ?? fallback);
    shown = pixels;
  });
  const choose = button('Choose…', () => picker.click(), { 'aria-label': `Choose ${name}` });
  return element('div', { class: 'line' }, thumbnail, choose, picker, note);
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import('shared/images.js').Pixels} pixels
 */
function paintThumbnail(canvas, pixels) {
  const side = (canvas.width = canvas.height = THUMBNAIL_SIDE);
  const context = canvas.getContext('2d');
  if (!('values' in pixels)) return context?.drawImage(pixels, 0, 0, side, side);
  const { width, height, values } = pixels;
  const picked = new (values instanceof Uint16Array ? Uint16Array : Float32Array)(4 * side * side);
  for (let at = 0; at < side * side; at++) {
    const [x, y] = [(at % side) * width, Math.floor(at / side) * height].map((i) => Math.floor(i / side));
    picked.set(values.subarray(4 * (y * width + x), 4 * (y * width + x + 1)), 4 * at);
  }
  const bytes = Uint8ClampedArray.from(linearFloats(picked, true), srgbByte);
  context?.putImageData(new ImageData(bytes, side), 0, 0);
}
