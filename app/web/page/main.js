// Starts the page: reads what the export wrote, and draws whenever the picture is out of date.

import { addOrbitControls } from './orbit.js';
import { fillPanel } from './panel.js';
import { Renderer } from './renderer.js';
import { Scene } from './scene.js';
import { refresh } from './widgets.js';

/** A higher device pixel ratio costs more than it shows. */
const MAX_PIXEL_RATIO = 2;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {HTMLCanvasElement} canvas */
function pixelSize({ clientWidth, clientHeight }) {
  const ratio = Math.min(devicePixelRatio, MAX_PIXEL_RATIO);
  return [clientWidth, clientHeight].map((side) => Math.max(Math.round(side * ratio), 1));
}

/** @param {unknown} error */
function showFailure(error) {
  const cause = error instanceof Error ? error.message : error;
  byId('status').textContent = `This material cannot be shown: ${cause}`;
  console.error(error);
}

/**
 * Applies settings such as `#mesh=cube&time=2`. One that does not fit is left out.
 * @param {Scene} scene
 */
function applyUrlHash(scene) {
  const settings = new URLSearchParams(location.hash.slice(1));
  document.body.classList.toggle('bare', settings.get('panel') === 'false');
  settings.delete('panel');
  if (settings.has('time') && !settings.has('playing')) settings.set('playing', 'false');
  for (const [key, text] of settings) {
    try {
      const isWord = typeof Reflect.get(scene.view, key) === 'string';
      scene.show({ [key]: isWord ? text : JSON.parse(text) });
    } catch (error) {
      console.warn(`The address's ${key} is ignored: ${error}`);
    }
  }
}

async function start() {
  /** @type {import('./scene.js').Page} */
  const page = JSON.parse(byId('page').textContent ?? '');
  const canvas = /** @type {HTMLCanvasElement} */ (byId('picture'));
  const scene = await Scene.load(page);
  applyUrlHash(scene);
  fillPanel(byId('panel'), scene, canvas);
  addOrbitControls(canvas, scene);

  let renderer = new Renderer(canvas, page);
  let request = 0;
  /** @type {number | null} When the clock last moved, in milliseconds. */
  let ticked = null;
  const isResized = () => String([canvas.width, canvas.height]) !== String(pixelSize(canvas));
  const draw = () => {
    cancelAnimationFrame(request);
    request = 0;
    if (renderer.gpu.gl.isContextLost()) return;
    if (isResized()) [canvas.width, canvas.height] = pixelSize(canvas);

    const [now, plays] = [performance.now(), scene.view.playing && scene.isAnimated];
    if (plays) scene.view.time += (now - (ticked ?? now)) / 1000;
    ticked = plays ? now : null;
    renderer.draw(scene);
    byId('status').textContent = '';
    refresh(byId('panel'));
    if (plays) drawSoon();
  };
  const drawSoon = () => {
    request ||= requestAnimationFrame(() => {
      try {
        draw();
      } catch (error) {
        showFailure(error);
      }
    });
  };

  scene.addEventListener('change', drawSoon);
  scene.addEventListener('dropimage', (event) => {
    renderer.textures.forget(/** @type {CustomEvent} */ (event).detail);
  });
  addEventListener('hashchange', () => applyUrlHash(scene));
  new ResizeObserver(() => isResized() && drawSoon()).observe(canvas);
  // The browser gives a context back only to a page that cancels the event.
  canvas.addEventListener('webglcontextlost', (event) => event.preventDefault());
  canvas.addEventListener('webglcontextrestored', () => {
    renderer = new Renderer(canvas, page);
    drawSoon();
  });
  draw();

  return {
    /** @param {string} name */
    getParameter: (name) => scene.values.get(name),
    /** @type {(name: string, value: any) => Promise<void> | void} */
    setParameter: (name, value) =>
      scene.values.parameter(name).type === 'texture'
        ? scene.setImage(name, value)
        : scene.set(name, value),
    /** @param {Partial<Scene['view']>} settings */
    show: (settings) => scene.show(settings),
    draw,
  };
}

const started = start();
started.catch(showFailure);
Object.assign(globalThis, { weft: started });
