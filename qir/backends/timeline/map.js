// ---- The map of the chip

const map = byId("map"), circles = [...document.querySelectorAll("#map circle")];
const labels = [...document.querySelectorAll("#map text")];

/** Colours each site by what it is doing at `time`, and rings those of the operation that is pointed at. */
function showOnMap(time) {
  const sitesOf = (event) => [...lookOf(event).rows.map((row) => rows[row].site), ...lookOf(event).sites];
  const ringed = new Set(pointed < 0 ? [] : sitesOf(pointed)), doing = new Map();
  lanes.forEach((lane, row) => {
    const bar = time === undefined ? -1 : barAt(lane, time, 0);
    if (bar < 0) return;
    for (const site of [rows[row].site, ...lookOf(lane.event[bar]).sites]) doing.set(site, kinds[lane.kind[bar]]);
  });
  circles.forEach((circle, site) => {
    circle.style.fill = doing.get(site)?.fill ?? (time === undefined ? "" : "#fff");
    circle.classList.toggle("pointed", ringed.has(site));
    labels[site].style.fill = doing.get(site)?.ink ?? "";
  });
}

if (map) {
  const box = map.viewBox.baseVal, whole = box.width;
  const show = (x, y, size) =>
    Object.assign(box, { x: clamp(x, 0, whole - size), y: clamp(y, 0, whole - size), width: size, height: size });
  const zoomMap = (factor, { x, y } = { x: box.x + box.width / 2, y: box.y + box.width / 2 }) => {
    const size = clamp(box.width / factor, whole / 20, whole), ratio = size / box.width;
    show(x - (x - box.x) * ratio, y - (y - box.y) * ratio, size);
  };
  map.onwheel = (e) => {
    e.preventDefault();
    const at = new DOMPoint(e.clientX, e.clientY).matrixTransform(map.getScreenCTM().inverse());
    zoomMap(Math.exp((-e.deltaY * (e.deltaMode ? 30 : 1)) / 400), at);
  };
  map.onpointermove = (e) => {
    const scale = map.getScreenCTM().a;
    if (e.buttons) show(box.x - e.movementX / scale, box.y - e.movementY / scale, box.width);
  };
  byId("map-in").onclick = () => zoomMap(1.6);
  byId("map-out").onclick = () => zoomMap(1 / 1.6);
  byId("map-fit").onclick = () => show(0, 0, whole);
}
