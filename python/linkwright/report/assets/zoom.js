// Pan and zoom of the map, by pointer, wheel, pinch, buttons and keys.

const map = document.getElementById("map");

const camera = (() => {
  const MOST_ZOOM = 64;
  const DRAG_PIXELS = 4;
  const world = document.getElementById("world");
  const lateLabels = [...map.querySelectorAll("[data-zoom]")];
  const { width, height } = map.viewBox.baseVal;
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  let view = { x: width / 2, y: height / 2, zoom: 1 };
  let labelLevel = 1;

  /** Puts the point (x, y) of the drawing in the middle. */
  function look(x, y, zoom) {
    view = { x: clamp(x, 0, width), y: clamp(y, 0, height), zoom };
    const shift = `${width / 2 - view.x * zoom} ${height / 2 - view.y * zoom}`;
    world.setAttribute("transform", `translate(${shift}) scale(${zoom})`);
    // On a small screen, the first steps of zoom only bring the drawing up to its natural size.
    const closer = clamp(zoom * map.getScreenCTM().a, 1, zoom);
    // Lines and marks grow a little with the zoom, as there is more room for them.
    map.style.setProperty("--shrink", Math.min(closer ** 0.25, 1.7) / closer);
    map.style.setProperty("--text-shrink", 1 / closer);
    map.classList.toggle("zoomed", zoom > 1);
    const level = 2 ** Math.floor(Math.log2(closer) + 1e-6);
    if (level !== labelLevel) {
      labelLevel = level;
      for (const label of lateLabels) {
        label.setAttribute("display", Number(label.dataset.zoom) <= level ? "inline" : "none");
      }
    }
  }

  const reset = () => look(width / 2, height / 2, 1);
  const pan = (dx, dy) => look(view.x + dx / view.zoom, view.y + dy / view.zoom, view.zoom);
  const inDrawing = (x, y) => new DOMPoint(x, y).matrixTransform(world.getScreenCTM().inverse());

  function zoomBy(factor, around = view) {
    const zoom = clamp(view.zoom * factor, 1, MOST_ZOOM);
    const kept = view.zoom / zoom;
    if (zoom === 1) reset();
    else look(around.x + (view.x - around.x) * kept, around.y + (view.y - around.y) * kept, zoom);
  }

  /** Shows all the points, zoomed in by no more than `most`. */
  function frame(points, most) {
    const range = (axis) => points.reduce(
      ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
      [Infinity, -Infinity],
    );
    const [[left, right], [top, bottom]] = [range("x"), range("y")];
    const zoom = Math.min(most, (0.75 * width) / (right - left), (0.75 * height) / (bottom - top));
    if (zoom < 1.3) reset();
    else look((left + right) / 2, (top + bottom) / 2, zoom);
  }

  const pointers = new Map();
  let travelled = 0;
  map.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    if (event.isPrimary) pointers.clear();
    pointers.set(event.pointerId, event);
    travelled = 0;
  });
  addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const other = [...pointers.values()].find((pointer) => pointer !== before);
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    pointers.set(event.pointerId, event);
    travelled += apart(event, before);
    if (other) {
      zoomBy(apart(event, other) / (apart(before, other) || 1), inDrawing(other.clientX, other.clientY));
    } else if (travelled > DRAG_PIXELS) {
      const pixel = 1 / map.getScreenCTM().a;
      pan((before.clientX - event.clientX) * pixel, (before.clientY - event.clientY) * pixel);
    }
  });
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(type, (event) => pointers.delete(event.pointerId));
  }
  // The end of a drag is no choice.
  map.addEventListener("click", (event) => travelled > DRAG_PIXELS && event.stopImmediatePropagation());

  map.addEventListener("wheel", (event) => {
    // Until the map is clicked, the wheel scrolls the page past it.
    if (!event.ctrlKey && !event.metaKey && document.activeElement !== map) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    zoomBy(2 ** clamp(-pixels / 200, -0.5, 0.5), inDrawing(event.clientX, event.clientY));
  }, { passive: false });

  const keys = {
    "+": () => zoomBy(2),
    "=": () => zoomBy(2),
    "-": () => zoomBy(0.5),
    0: reset,
    ArrowLeft: () => pan(-80, 0),
    ArrowRight: () => pan(80, 0),
    ArrowUp: () => pan(0, -80),
    ArrowDown: () => pan(0, 80),
  };
  map.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  document.getElementById("zoom-in").addEventListener("click", keys["+"]);
  document.getElementById("zoom-out").addEventListener("click", keys["-"]);
  document.getElementById("zoom-reset").addEventListener("click", reset);

  return { frame };
})();
