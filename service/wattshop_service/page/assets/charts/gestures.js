// Turns pointer, wheel and touch input into panning, zooming, pointing, picking and dragging.

import { clamp } from "./geometry.js";

const DRAG_PX = { mouse: 4, touch: 10 };

/**
 * `canGrab(place)` tells whether a drag from there moves something, and `grab(place)` then gives {drag, drop, cancel}.
 * Any other drag pans. A place is {x, y, isTouch}.
 */
export function listenForGestures(element, { pan, zoom, point, pick, canGrab, grab, canScroll }) {
  const down = new Map();
  let hasDragged = false;
  let held = null;
  const letGo = (how) => {
    held?.[how]();
    held = null;
  };
  const placeOf = ({ clientX, clientY, pointerType }) => {
    const { left, top } = element.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top, isTouch: pointerType === "touch" };
  };

  element.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    down.set(event.pointerId, placeOf(event));
    element.setPointerCapture(event.pointerId);
    hasDragged = down.size > 1;
    letGo("cancel");
  });
  // Or the browser would take a drag up or down for scrolling the page. The finger's `pointerdown` comes first.
  const onTouch = (event) => down.size === 1 && canGrab([...down.values()][0]) && event.preventDefault();
  element.addEventListener("touchstart", onTouch, { passive: false });
  element.addEventListener("pointermove", (event) => {
    const [here, before] = [placeOf(event), down.get(event.pointerId)];
    if (!before) return point(here);
    if (!hasDragged) {
      hasDragged =
        Math.hypot(here.x - before.x, here.y - before.y) > DRAG_PX[here.isTouch ? "touch" : "mouse"];
      if (!hasDragged) return;
      held = canGrab(before) ? grab(before) : null;
    }
    const other = [...down.values()].find((place) => place !== before);
    down.set(event.pointerId, here);
    point(null);
    if (held) return held.drag(here);
    if (!other) return pan(before.x - here.x, before.y - here.y);
    const apart = ({ x, y }) => Math.max(Math.hypot(x - other.x, y - other.y), 1);
    zoom(apart(here) / apart(before), other.x, other.y);
  });
  element.addEventListener("pointerup", (event) => {
    if (down.delete(event.pointerId) && !hasDragged) pick(placeOf(event));
    letGo("drop");
  });
  element.addEventListener("pointercancel", (event) => {
    down.delete(event.pointerId);
    letGo("cancel");
  });
  element.addEventListener("pointerleave", () => point(null));

  const onWheel = (event) => {
    const pixels = event.deltaMode ? 30 : 1;
    const [dx, dy] = [event.deltaX * pixels, event.deltaY * pixels];
    const { x, y } = placeOf(event);
    // A pinch on a touchpad arrives as a wheel with Ctrl held, in much smaller steps.
    if (event.ctrlKey || event.metaKey) zoom(Math.exp(-clamp(dy, -30, 30) / 100), x, y);
    else if (event.shiftKey || Math.abs(dx) > Math.abs(dy)) pan(dx || dy, 0);
    else if (canScroll(dy)) pan(0, dy);
    else return; // The page scrolls as usual.
    event.preventDefault();
    point({ x, y });
  };
  element.addEventListener("wheel", onWheel, { passive: false });
}
