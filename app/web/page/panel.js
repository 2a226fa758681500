// The side panel: the material's parameters under their headings, then the scene's settings.

import { parameterRow } from './controls.js';
import { button, choiceButtons, element, numberField, onRefresh, row, slider, toggle } from './widgets.js';

/** @typedef {import('./scene.js').Scene} Scene */

/** @type {Map<string, string>} */
const TITLES = new Map([['shaderball', 'Shader ball']]);

/**
 * @param {string} heading
 * @param {Node[]} rows
 */
function section(heading, rows) {
  return element('details', { open: '' }, element('summary', {}, heading), ...rows);
}

/** @param {Scene} scene */
function parameterSections(scene) {
  const { parameters } = scene.page;
  const groups = [...new Set(parameters.map(({ group }) => group ?? ''))].sort();
  return groups.map((heading) => {
    const members = parameters.filter(({ group }) => (group ?? '') === heading);
    return section(heading || 'Parameters', members.map((member) => parameterRow(scene, member)));
  });
}

/** @param {Scene} scene */
function sceneSections(scene) {
  /**
   * @template {keyof Scene['view']} Key
   * @param {Key} key
   * @param {string} label
   * @returns {import('./widgets.js').Cell<Scene['view'][Key]>}
   */
  const setting = (key, label) => ({
    label,
    get: () => scene.view[key],
    set: (value) => scene.show({ [key]: value }),
  });
  /** @param {string} key */
  const titled = (key) =>
    scene.choices[key].map((name) => ({
      name,
      title: TITLES.get(name) ?? name.replace(/^[a-z]+$/, (word) => word[0].toUpperCase() + word.slice(1)),
    }));

  const play = button('', () => scene.show({ playing: !scene.view.playing }));
  onRefresh(play, () => (play.textContent = scene.view.playing ? 'Pause' : 'Play'));
  const seconds = numberField(setting('time', 'Time'));
  seconds.addEventListener('focus', () => scene.show({ playing: false }));
  const clock = row('Time', [element('div', { class: 'line' }, play, seconds)]);
  return [
    section('Mesh', [
      choiceButtons(setting('mesh', 'Mesh'), titled('mesh')),
      onRefresh(clock, () => (clock.hidden = !scene.isAnimated)),
    ]),
    section('Light', [
      choiceButtons(setting('environment', 'Environment'), titled('environment')),
      row('Turn', [slider(setting('turn', 'Turn'), [-180, 180], true)]),
      row('Sun', [toggle(setting('sun', 'Sun'))]),
      row('Exposure', [slider(setting('exposure', 'Exposure'), [-4, 4])]),
      row('Background', [choiceButtons(setting('background', 'Background'), titled('background'))]),
      row('Tone mapping', [choiceButtons(setting('tone_map', 'Tone mapping'), scene.page.stage.tone_maps)], true),
    ]),
  ];
}

/**
 * @param {HTMLElement} panel
 * @param {Scene} scene
 * @param {HTMLCanvasElement} canvas
 */
export function fillPanel(panel, scene, canvas) {
  const save = () => {
    const download = `${scene.page.title}.png`;
    element('a', { href: canvas.toDataURL('image/png'), download }).click();
  };
  const reset = button('Reset parameters', () => scene.reset());
  reset.hidden = scene.page.parameters.length === 0;
  panel.append(
    ...parameterSections(scene),
    ...sceneSections(scene),
    element('footer', {}, reset, button('Save picture', save)),
  );
}
