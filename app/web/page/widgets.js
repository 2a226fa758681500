// The small inputs that controls are made of. Each reads its value anew when the panel refreshes.
// Text only ever goes in as text nodes and attribute values, never as markup.

import { linearFromSrgb } from 'shared/images.js';
import { clamp } from './matrix.js';

/**
 * A value that a widget shows and edits.
 * @template T
 * @typedef {{ label: string, get: () => T, set: (value: T) => void }} Cell
 */

/** @type {WeakMap<Element, () => void>} */
const refreshers = new WeakMap();

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, String(value)));
  made.append(...children);
  return made;
}

/**
 * Has `refresh` call `update` while `node` is on the page.
 * @template {HTMLElement} T
 * @param {T} node
 * @param {() => void} update
 */
export function onRefresh(node, update) {
  node.dataset.live = '';
  refreshers.set(node, update);
  update();
  return node;
}

/** @param {Element} panel */
export function refresh(panel) {
  for (const node of panel.querySelectorAll('[data-live]')) {
    if (node.isConnected) refreshers.get(node)?.();
  }
}

/**
 * @param {string} text
 * @param {() => void} act
 * @param {Record<string, string>} attributes
 */
export function button(text, act, attributes = {}) {
  const made = element('button', { type: 'button', ...attributes }, text);
  made.addEventListener('click', act);
  return made;
}

/**
 * @param {Record<string, string | number>} attributes
 * @param {(input: HTMLInputElement) => void} read
 * @param {(input: HTMLInputElement) => void} write
 */
function inputOf(attributes, read, write) {
  const input = element('input', attributes);
  input.addEventListener('input', () => read(input));
  input.addEventListener('change', () => read(input));
  return onRefresh(input, () => write(input));
}

/** @param {Cell<number>} cell */
export function numberField({ label, get, set }, whole = false) {
  let shown = NaN;
  const field = inputOf(
    { type: 'number', step: whole ? 1 : 'any', 'aria-label': label },
    ({ valueAsNumber: typed }) => {
      if (Number.isFinite(Math.fround(typed))) set((shown = whole ? Math.round(typed) : typed));
    },
    (input) => {
      // What is being typed, such as "0.", is left alone.
      if (get() !== shown) input.value = String(whole ? get() : Number(get().toPrecision(4)));
      shown = get();
    },
  );
  field.addEventListener('blur', () => {
    if (field.value === '') field.value = String(get());
  });
  return field;
}

/**
 * A slider with a field beside it, which also takes values outside the range.
 * @param {Cell<number>} cell
 * @param {number[]} range
 */
export function slider(cell, range, whole = false) {
  const [low, high] = [Math.min(...range), Math.max(...range)];
  const [min, max] = whole ? [Math.floor(low), Math.ceil(high)] : [low, high];
  const track = inputOf(
    { type: 'range', min, max, step: whole ? 1 : 'any', 'aria-label': cell.label },
    (input) => cell.set(input.valueAsNumber),
    (input) => {
      input.value = String(cell.get());
      input.style.setProperty('--filled', `${100 * clamp((cell.get() - min) / (max - min), 0, 1)}%`);
    },
  );
  return element('div', { class: 'line' }, track, numberField(cell, whole));
}

/** @param {Cell<boolean>} cell */
export function toggle({ label, get, set }) {
  return inputOf(
    { type: 'checkbox', 'aria-label': label },
    (input) => set(input.checked),
    (input) => (input.checked = get()),
  );
}

/**
 * A linear value as the byte that a screen shows.
 * @param {number} value
 */
export function srgbByte(value) {
  const x = clamp(value, 0, 1);
  return Math.round(255 * (x <= 0.0031308 ? 12.92 * x : 1.055 * x ** (1 / 2.4) - 0.055));
}

/**
 * Shows a linear color in sRGB. One that is brighter than white stays as many times brighter.
 * @param {Cell<number[]>} cell
 */
export function swatch({ label, get, set }) {
  let [strength, picked] = [1, ''];
  return inputOf(
    { type: 'color', 'aria-label': label },
    ({ value }) => {
      const bytes = [1, 3, 5].map((at) => parseInt(value.slice(at, at + 2), 16));
      const color = bytes.map((byte) => linearFromSrgb(byte / 255) * strength);
      picked = String(color);
      set(color);
    },
    (input) => {
      if (String(get()) === picked) return;
      [strength, picked] = [Math.max(1, ...get()), ''];
      const digits = get().map((value) => srgbByte(value / strength).toString(16).padStart(2, '0'));
      input.value = `#${digits.join('')}`;
    },
  );
}

/**
 * One button for each choice.
 * @param {Cell<string>} cell
 * @param {{ name: string, title: string }[]} choices
 */
export function choiceButtons({ label, get, set }, choices) {
  const buttons = choices.map(({ name, title }) => {
    const chip = button(title, () => set(name));
    return onRefresh(chip, () => chip.setAttribute('aria-pressed', String(get() === name)));
  });
  return element('div', { class: 'chips', role: 'group', 'aria-label': label }, ...buttons);
}

/**
 * A name, with a control beside it or, if `wide`, below it.
 * @param {string} name
 * @param {Node[]} parts
 */
export function row(name, parts, wide = false) {
  const title = element('span', { class: 'name', title: name }, name);
  const control = element('div', { class: 'control' }, ...parts);
  return element('div', { class: wide ? 'row wide' : 'row' }, title, control);
}

/**
 * Some of the numbers of a cell.
 * @param {Cell<number[]>} cell
 * @param {number} first
 * @param {number} count
 * @param {string} name
 * @returns {Cell<number[]>}
 */
export function sliceCell({ label, get, set }, first, count, name) {
  return {
    label: `${label} ${name}`.trim(),
    get: () => get().slice(first, first + count),
    set: (part) => set(get().map((old, at) => part[at - first] ?? old)),
  };
}

/**
 * One of the numbers of a cell.
 * @param {Cell<number[]>} cell
 * @param {number} at
 * @returns {Cell<number>}
 */
export function componentCell(cell, at, name = '') {
  const { label, get, set } = sliceCell(cell, at, 1, name);
  return { label, get: () => get()[0], set: (value) => set([value]) };
}
