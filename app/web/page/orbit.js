// Moves the camera by mouse, touch and keyboard.

/** Degrees that a drag across the picture's shorter side turns the camera. */
const DEGREES_PER_SIDE = 220;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import('./scene.js').Scene} scene
 */
export function addOrbitControls(canvas, scene) {
  /** @type {Map<number, number[]>} Where each pressed pointer is, in shorter sides. */
  const pointers = new Map();
  /** @param {PointerEvent} event */
  const place = ({ clientX, clientY }) =>
    [clientX, clientY].map((at) => at / Math.min(canvas.clientWidth, canvas.clientHeight));
  /** @type {(shift: number[], pans: boolean) => void} */
  const drag = ([right, down], pans) => {
    if (pans) scene.camera.pan(right, down);
    else scene.camera.orbit(-right * DEGREES_PER_SIDE, down * DEGREES_PER_SIDE);
    scene.changed();
  };
  /** @param {number} factor */
  const zoom = (factor) => {
    if (factor > 0 && factor < Infinity) scene.camera.zoom(factor);
    scene.changed();
  };

  canvas.addEventListener('pointerdown', (event) => {
    pointers.set(event.pointerId, place(event));
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener('pointermove', (event) => {
    const [from, to] = [pointers.get(event.pointerId), place(event)];
    if (!from) return;
    pointers.set(event.pointerId, to);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const [before, after] = [from, to].map(([x, y]) => Math.hypot(x - other[0], y - other[1]));
      zoom(after / before);
    }
    const shift = to.map((at, i) => (at - from[i]) / pointers.size);
    drag(shift, Boolean(other) || event.shiftKey || event.buttons > 1);
  });
  canvas.addEventListener('pointerup', (event) => pointers.delete(event.pointerId));
  canvas.addEventListener('pointercancel', (event) => pointers.delete(event.pointerId));
  canvas.addEventListener('contextmenu', (event) => event.preventDefault());
  canvas.addEventListener('dblclick', () => scene.frame());
  canvas.addEventListener('wheel', (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    zoom(Math.exp(-pixels / 700));
  });
  canvas.addEventListener('keydown', (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key in ARROWS) drag(ARROWS[key].map((step) => step / 30), event.shiftKey);
    else if (key === '+' || key === '=' || key === '-') zoom(key === '-' ? 1 / 1.15 : 1.15);
    else if (key === 'f') scene.frame();
    else return;
    event.preventDefault();
  });
}
