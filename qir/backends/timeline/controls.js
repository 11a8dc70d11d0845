// ---- Controls

let drag = null, lastClick = null;
canvas.onpointerdown = (e) => {
  drag = { x: e.clientX, y: e.clientY, time: view.time, scroll: view.scroll, moved: false };
  canvas.setPointerCapture(e.pointerId);
};
canvas.onpointermove = (e) => {
  if (!drag) return point(e);
  drag.moved ||= Math.hypot(e.clientX - drag.x, e.clientY - drag.y) > 3;
  if (!drag.moved) return;
  point(null);
  move(drag.time - (e.clientX - drag.x) / view.scale, view.scale, drag.scroll - (e.clientY - drag.y));
};
canvas.onpointerup = (e) => {
  const clicked = drag && !drag.moved;
  drag = null;
  if (!clicked) return;
  // Clicking on in one place follows the chain, whatever has moved under the pointer since.
  const again = pinned && lastClick && Math.hypot(e.clientX - lastClick.clientX, e.clientY - lastClick.clientY) < 8;
  lastClick = e;
  // A finger cannot hover, so its first tap selects the operation itself.
  if (!again && e.pointerType === "touch") select(eventUnder(e));
  else follow(again ? pointed : eventUnder(e));
};
canvas.onpointercancel = () => (drag = null);
canvas.onpointerleave = (e) => e.pointerType === "touch" || point(null);
canvas.onwheel = (e) => {
  e.preventDefault();
  const pixels = e.deltaMode ? 30 : 1;
  if (e.offsetX < view.left) move(view.time, view.scale, view.scroll + e.deltaY * pixels);
  else if (Math.abs(e.deltaX) > Math.abs(e.deltaY)) move(view.time + (e.deltaX * pixels) / view.scale);
  else zoom(Math.exp((-e.deltaY * pixels) / 400), e.offsetX);
  point(e);
};
canvas.onfocus = () => !drag && !pinned && canvas.matches(":focus-visible") && select(firstChoice());
byId("rows").onpointerdown = byId("rows").onpointermove = (e) => {
  if (!e.buttons) return;
  const box = byId("rows").getBoundingClientRect();
  byId("rows").setPointerCapture(e.pointerId);
  move(view.time, view.scale, ((e.clientY - box.top) / box.height) * rowsHeight() - view.height / 2);
};
overview.onpointerdown = overview.onpointermove = (e) => {
  if (!e.buttons) return;
  overview.setPointerCapture(e.pointerId);
  centre(((e.offsetX - view.left) / span()) * total);
};

const pan = (across, down) =>
  move(view.time + (across * span()) / view.scale, view.scale, view.scroll + down * view.height);
const KEYS = {
  "+": () => zoom(2), "=": () => zoom(2), "-": () => zoom(0.5), Home: () => move(0), End: () => move(total),
  ArrowLeft: () => pan(-0.2, 0), ArrowRight: () => pan(0.2, 0),
  ArrowUp: () => pan(0, -0.2), ArrowDown: () => pan(0, 0.2), PageUp: () => pan(0, -0.8), PageDown: () => pan(0, 0.8),
  Enter: () => select(firstChoice()),
};
const SELECTION_KEYS = {
  Enter: () => follow(pointed), Backspace: () => select(trail.pop() ?? pointed, false), Escape: () => select(-1),
  ArrowLeft: () => selectAlong(-1), ArrowRight: () => selectAlong(1),
  ArrowUp: () => selectAcross(-1), ArrowDown: () => selectAcross(1),
};
onkeydown = (e) => {
  const action = (pinned && SELECTION_KEYS[e.key]) || KEYS[e.key];
  if (e.ctrlKey || e.metaKey || e.altKey || !action || (e.key === "Enter" && e.target.matches("button"))) return;
  e.preventDefault();
  point(null);
  action();
};
byId("zoom-in").onclick = KEYS["+"];
byId("zoom-out").onclick = KEYS["-"];
byId("fit").onclick = () => move(0, 0);
byId("only-critical").onchange = () => move(view.time);
// In a notebook the script may run before the page has a size.
new ResizeObserver(resize).observe(canvas);
resize();
