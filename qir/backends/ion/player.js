"use strict";
// Times are in µs. The fabric's y points up, so it is drawn at -y.

const byId = (id) => document.getElementById(id);
const { side, pitch, tick, end, ions, instructions } = JSON.parse(byId("data").textContent);
const MOST_LISTED = 200;
const margin = 4 + side / 20;
const whole = { x: -margin, y: -side - margin, span: side + 2 * margin };
const view = { ...whole };
let now = 0;
let playing = false;

function svg(name, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return element;
}

function drawFabric() {
  const paths = { channels: "", "creation-wells": "", "interaction-wells": "" };
  for (let line = 0; line <= side; line += pitch) {
    paths.channels += `M0 ${-line}h${side}M${line} 0v${-side}`;
    for (let middle = pitch / 2; middle < side; middle += pitch) {
      paths["creation-wells"] += `M${middle - 0.5} ${-line}h1`;
      paths["interaction-wells"] += `M${line - 1.2} ${-middle - 0.6}h2.4v1.2h-2.4z`;
    }
  }
  for (const [id, path] of Object.entries(paths)) byId(id).setAttribute("d", path);
  const step = pitch * Math.ceil(side / pitch / 12);
  byId("coordinates").setAttribute("font-size", margin / 3.5);
  for (let line = 0; line <= side; line += step) {
    for (const at of [{ x: line, y: 0.65 * margin }, { x: -0.65 * margin, y: -line }]) {
      byId("coordinates").append(Object.assign(svg("text", at), { textContent: line }));
    }
  }
  ions.forEach((ion, index) => {
    ion.dot = svg("circle", { r: 0.65, class: ion.kind });
    ion.dot.append(Object.assign(svg("title", {}), { textContent: ion.name }));
    ion.dot.addEventListener("click", () => choose(index));
    byId("ions").append(ion.dot);
    byId("chosen").append(new Option(ion.name, index));
  });
}

function placeOf(ion, time) {
  let [low, high] = [0, ion.moves.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ion.moves[middle][0] <= time) low = middle + 1;
    else high = middle;
  }
  if (!low) return ion.origin;
  const [start, toX, toY] = ion.moves[low - 1];
  const [x, y] = low > 1 ? ion.moves[low - 2].slice(1) : ion.origin;
  const done = Math.min((time - start) / tick, Math.abs(toX - x) + Math.abs(toY - y));
  return [x + Math.sign(toX - x) * done, y + Math.sign(toY - y) * done];
}

function drawIons() {
  const groups = new Map();
  for (const ion of ions) {
    const present = ion.appears <= now && now <= ion.leaves;
    ion.dot.style.display = present ? "" : "none";
    if (!present) continue;
    const place = placeOf(ion, now);
    if (!groups.has(`${place}`)) groups.set(`${place}`, { place, members: [] });
    groups.get(`${place}`).members.push(ion);
  }
  // Ions in one well stand side by side, across their channel.
  for (const { place: [x, y], members } of groups.values()) {
    members.forEach((ion, rank) => {
      const shift = (rank - (members.length - 1) / 2) * 1.25;
      ion.dot.setAttribute("cx", x % pitch ? x : x + shift);
      ion.dot.setAttribute("cy", x % pitch ? shift - y : -y);
    });
  }
}

function drawInstructions() {
  const running = instructions.filter(([start, duration]) => start <= now && now < start + duration);
  byId("busy").replaceChildren(...running.map(([, , [x, y], , operands]) =>
    svg("rect", { x: x - 3.2, y: -y - 0.8, width: 6.4, height: 1.6, rx: 0.8, class: operands.length > 1 ? "two" : "one" })));
  byId("count").textContent = `${running.length} running`;
  byId("running").replaceChildren(...running.slice(0, MOST_LISTED).map(([, , well, name, operands]) => {
    const textContent = `${name} ${operands.map((ion) => ions[ion].name).join(", ")} at ${well}`;
    return Object.assign(document.createElement("li"), { textContent });
  }));
}

function seek(time) {
  now = Math.min(Math.max(time, 0), end);
  byId("time").value = now;
  byId("time").setAttribute("aria-valuetext", `${Math.floor(now)} µs`);
  byId("clock").textContent = `${Math.floor(now).toLocaleString("en")} µs`;
  drawIons();
  drawInstructions();
}

function choose(index) {
  const wells = index < 0 ? [] : [ions[index].origin, ...ions[index].moves.map((move) => move.slice(1))];
  byId("route").setAttribute("points", wells.map(([x, y]) => `${x},${-y}`).join(" "));
  byId("chosen").value = index;
  ions.forEach((ion, other) => ion.dot.classList.toggle("chosen", other === index));
}

let frame = 0;
function play(on) {
  playing = on;
  byId("play").textContent = on ? "Pause" : "Play";
  cancelAnimationFrame(frame);
  if (!on) return;
  if (now >= end) seek(0);
  let last;
  frame = requestAnimationFrame(function advance(stamp) {
    seek(now + ((stamp - (last ?? stamp)) / 1000) * byId("speed").value * tick);
    last = stamp;
    if (now < end) frame = requestAnimationFrame(advance);
    else play(false);
  });
}

function look(change) {
  Object.assign(view, change);
  byId("fabric").setAttribute("viewBox", `${view.x} ${view.y} ${view.span} ${view.span}`);
}

function listen() {
  const fabric = byId("fabric");
  const under = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(fabric.getScreenCTM().inverse());
  byId("play").addEventListener("click", () => play(!playing));
  // Playing would pull the slider away from under the pointer.
  byId("time").addEventListener("pointerdown", () => play(false));
  byId("time").addEventListener("input", (event) => {
    play(false);
    seek(Number(event.target.value));
  });
  byId("fit").addEventListener("click", () => look(whole));
  byId("chosen").addEventListener("change", (event) => choose(Number(event.target.value)));
  document.addEventListener("keydown", (event) => {
    if (event.target.matches("select") || (event.key === " " && event.target.matches("button"))) return;
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step && event.key !== " ") return;
    event.preventDefault();
    play(!step && !playing);
    if (step) seek((Math.round(now / tick) + step) * tick);
  });
  fabric.addEventListener("wheel", (event) => {
    event.preventDefault();
    const { x, y } = under(event);
    const span = Math.min(Math.max(view.span * Math.exp(event.deltaY / 500), pitch), whole.span);
    const ratio = span / view.span;
    look(span === whole.span ? whole : { x: x - (x - view.x) * ratio, y: y - (y - view.y) * ratio, span });
  }, { passive: false });
  fabric.addEventListener("pointermove", (event) => {
    const { x, y } = under(event), [column, row] = [x, -y].map((at) => Math.min(Math.max(Math.round(at), 0), side));
    byId("pointer").textContent = `The pointer is at ${column},${row}.`;
    const scale = fabric.getScreenCTM().a;
    if (event.buttons) look({ x: view.x - event.movementX / scale, y: view.y - event.movementY / scale });
  });
}

Object.assign(byId("time"), { max: end, step: 1 });
drawFabric();
look({});
listen();
seek(Number(location.hash.slice(1)) || 0);
