"use strict";
// Painting costs at most one bar for each pixel of each row, however long the program is.
// Text from the program reaches the page only through textContent and fillText.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { rows, kinds, looks, events } = data;
const canvas = byId("chart"), overview = byId("overview"), note = byId("note");

const AXIS = 26, SECTION = 20, MARGIN = 14, BAR = 40, INK = "#1c2430", FAINT = "#566172";
const SHORT_PROGRAM = 1000; // operations, up to which the page opens with all of them in view
const FONT = "11px system-ui, sans-serif";

const lookOf = (event) => looks[events.look[event]];
const endOf = (event) => events.start[event] + lookOf(event).duration;
const causeOf = (event) => (events.stepsToCause[event] ? event - events.stepsToCause[event] : -1);
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const spell = (time) => (+time.toFixed(3)).toLocaleString("en");

// ---- Bars by row

/** For each row, the bars of `chosen` in order of start. `reach` is the latest end so far, which can be bisected. */
function lanesOf(chosen, withEchoes) {
  const lanes = rows.map(() => ({ event: [], kind: [], reach: [] }));
  const add = (row, event, kind) => {
    const lane = lanes[row];
    lane.event.push(event);
    lane.kind.push(kind);
    lane.reach.push(Math.max(endOf(event), lane.reach.at(-1) ?? 0));
  };
  for (const event of [...chosen].sort((a, b) => events.start[a] - events.start[b])) {
    const look = lookOf(event);
    for (const row of look.rows) add(row, event, look.kind);
    if (withEchoes) for (const [row, kind] of look.echoes) add(row, event, kind);
  }
  return lanes;
}

function firstReaching(lane, time, low = 0) {
  for (let high = lane.reach.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (lane.reach[middle] < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The index of the shortest bar within `slack` of `time`, or -1. */
function barAt(lane, time, slack) {
  const length = (bar) => lookOf(lane.event[bar]).duration;
  let found = -1;
  for (let bar = firstReaching(lane, time - slack); events.start[lane.event[bar]] <= time + slack; bar++) {
    if (endOf(lane.event[bar]) >= time - slack && (found < 0 || length(bar) < length(found))) found = bar;
  }
  return found;
}

const lanes = lanesOf(events.start.keys(), true), criticalLanes = lanesOf(data.critical, false);
const critical = new Set(data.critical);
const total = Math.max(...lanes.map((lane) => lane.reach.at(-1) ?? 0), 0) || 1;
const shortest = looks.reduce((least, look) => Math.min(least, look.duration || least), total);

// ---- The view

const view = { time: 0, scale: 0, scroll: 0, left: 0, width: 0, height: 0, rowHeight: 0, tops: [] };
let pointed = -1, framePending = false;

const xOf = (time) => view.left + (time - view.time) * view.scale;
const timeAt = (x) => view.time + (x - view.left) / view.scale;
const yOf = (row) => view.tops[row] - view.scroll;
const rowAt = (y) => rows.findIndex((_, row) => y >= yOf(row) && y < yOf(row) + view.rowHeight);
const span = () => Math.max(view.width - view.left - MARGIN, 1);
const rowsHeight = () => (view.tops.at(-1) ?? 0) + view.rowHeight + 4;
const opensSection = (row) => rows[row].section && rows[row].section !== rows[row - 1]?.section;

function resize() {
  if (!canvas.clientWidth) return;
  for (const element of [canvas, overview]) {
    element.width = element.clientWidth * devicePixelRatio;
    element.height = element.clientHeight * devicePixelRatio;
    const pen = element.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { font: FONT, textBaseline: "middle" });
  }
  const pen = canvas.getContext("2d"), sections = rows.filter((_, row) => opensSection(row)).length;
  view.width = canvas.clientWidth;
  view.height = canvas.clientHeight;
  view.left = clamp(Math.max(...rows.map((row) => pen.measureText(row.label).width)) + 2 * MARGIN, 90, 220);
  view.rowHeight = clamp(Math.floor((view.height - AXIS - sections * SECTION - 4) / rows.length), 16, 34);
  let y = AXIS - view.rowHeight;
  view.tops = rows.map((_, row) => (y += view.rowHeight + (opensSection(row) ? SECTION : 0)));
  const fitted = view.scale ? view.fitted : events.start.length <= SHORT_PROGRAM;
  move(view.time, fitted ? 0 : view.scale || BAR / shortest);
}

function move(time, scale = view.scale, scroll = view.scroll) {
  view.scale = limited(scale);
  view.fitted = view.scale <= span() / total;
  view.time = clamp(time, 0, total - span() / view.scale);
  view.scroll = clamp(scroll, 0, rowsHeight() - view.height);
  if (!framePending) requestAnimationFrame(paint);
  framePending = true;
}

const limited = (scale) => clamp(scale, span() / total, (4 * BAR) / shortest);
const centre = (time) => move(time - span() / view.scale / 2);

function zoom(factor, x = view.left + span() / 2) {
  const scale = limited(view.scale * factor);
  move(timeAt(x) - (x - view.left) / scale, scale);
}

// ---- Painting

/** Calls `draw(bar, x, width)` for the bars in view, leaving out those hidden in a pixel that is already painted. */
function eachVisible(lane, draw) {
  const last = timeAt(view.width), pixel = 1 / view.scale;
  for (let bar = firstReaching(lane, view.time); events.start[lane.event[bar]] <= last; ) {
    const start = events.start[lane.event[bar]], end = endOf(lane.event[bar]);
    const x = Math.max(xOf(start), view.left - 2);
    draw(bar, x, Math.max(Math.min(xOf(end), view.width + 2) - x, end > start ? 1 : 2));
    bar = end > start && end - start < pixel ? firstReaching(lane, start + 2 * pixel, bar + 1) : bar + 1;
  }
}

function paintRow(pen, row) {
  const lane = lanes[row], y = yOf(row) + 2, height = view.rowHeight - 4, dimmed = byId("only-critical").checked;
  eachVisible(lane, (bar, x, width) => {
    const event = lane.event[bar], look = lookOf(event), kind = kinds[lane.kind[bar]];
    pen.globalAlpha = dimmed && !(critical.has(event) && look.rows.includes(row)) ? 0.15 : 1;
    pen.fillStyle = kind.fill;
    pen.fillRect(x, y, width > 4 ? width - 1 : width < 2 ? 2 : width, height);
    const label = lane.kind[bar] === look.kind ? look.label : kind.name;
    if (width > 5 * label.length + 6) {
      pen.fillStyle = kind.ink;
      pen.fillText(label, x + width / 2, y + height / 2 + 1, width - 4);
    }
  });
  pen.globalAlpha = 1;
}

/** Joins the bars of each operation on several rows, from behind. */
function paintJoints(pen, row) {
  eachVisible(lanes[row], (bar, x, width) => {
    const look = lookOf(lanes[row].event[bar]);
    if (width < 5 || look.rows.length < 2 || look.rows[0] !== row) return;
    const top = yOf(Math.min(...look.rows)), bottom = yOf(Math.max(...look.rows));
    pen.fillStyle = kinds[look.kind].fill;
    pen.fillRect(x + (width * (1 + (row % 5))) / 6 - 1, top + view.rowHeight / 2, 1.5, bottom - top);
  });
}

function paintCritical(pen, row) {
  Object.assign(pen, { strokeStyle: data.criticalColour, fillStyle: data.criticalColour, lineWidth: 2 });
  eachVisible(criticalLanes[row], (_, x, width) => {
    if (width > 16) pen.strokeRect(x + 0.5, yOf(row) + 2, width - 2, view.rowHeight - 4);
    else pen.fillRect(x, yOf(row) + view.rowHeight - 4, Math.max(width, 2), 3);
  });
}

function paintOutline(pen, event, dashes) {
  if (event < 0) return;
  const x = Math.max(xOf(events.start[event]), 0), width = Math.min(xOf(endOf(event)), view.width + 9) - x;
  Object.assign(pen, { strokeStyle: INK, lineWidth: 2 }).setLineDash(dashes);
  for (const row of lookOf(event).rows) pen.strokeRect(x - 1, yOf(row), width + 1, view.rowHeight);
  pen.setLineDash([]);
}

function ticks() {
  const least = Math.max(70 / view.scale, Math.min(shortest, 1)), power = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].map((digit) => digit * power).find((size) => size >= least), found = [];
  const last = Math.min(timeAt(view.width), total);
  for (let count = Math.ceil(view.time / step); count * step <= last; count++) found.push(count * step);
  return found;
}

function paintMargins(pen, shown) {
  pen.clearRect(0, 0, view.left - 1, view.height);
  pen.textAlign = "left";
  for (const row of shown) {
    pen.fillStyle = INK;
    pen.fillText(rows[row].label, MARGIN, yOf(row) + view.rowHeight / 2 + 1, view.left - MARGIN - 4);
    pen.fillStyle = FAINT;
    if (opensSection(row)) pen.fillText(rows[row].section.toUpperCase(), 4, yOf(row) - SECTION / 2 + 2);
  }
  pen.clearRect(0, 0, view.width, AXIS);
  pen.fillStyle = FAINT;
  pen.fillText(data.unit, MARGIN, AXIS / 2);
  pen.textAlign = "center";
  for (const time of ticks()) pen.fillText(spell(time), xOf(time), AXIS / 2);
}

const bins = clamp(Math.round(total / shortest), 1, 300), activity = new Float64Array(bins);
events.start.forEach((start) => activity[Math.min(Math.floor((start * bins) / total), bins - 1)]++);

function paintOverview() {
  const pen = overview.getContext("2d"), height = overview.clientHeight, peak = Math.max(...activity, 1);
  const step = span() / activity.length, scale = span() / total;
  pen.clearRect(0, 0, view.width, height);
  pen.fillStyle = "#b9c1cc";
  activity.forEach((count, bin) => pen.fillRect(view.left + bin * step, height, step, (-count / peak) * (height - 6)));
  pen.fillStyle = "#3b6fb655";
  pen.fillRect(view.left + view.time * scale, 2, Math.max((span() / view.scale) * scale, 4), height);
}

function paint() {
  framePending = false;
  if (!view.width) return;
  const pen = canvas.getContext("2d");
  const shown = [...rows.keys()].filter((row) => yOf(row) > -view.rowHeight && yOf(row) < view.height + SECTION);
  pen.clearRect(0, 0, view.width, view.height);
  pen.fillStyle = "#f4f6f9";
  for (const row of shown) if (row % 2 === 0) pen.fillRect(0, yOf(row), view.width, view.rowHeight);
  pen.fillStyle = "#d9dee5";
  for (const time of ticks()) pen.fillRect(xOf(time) - 1, AXIS, 1, yOf(rows.length - 1) + view.rowHeight - AXIS);
  pen.textAlign = "center";
  pen.globalAlpha = byId("only-critical").checked ? 0.15 : 0.6;
  if (shortest * view.scale > 2) rows.forEach((_, row) => paintJoints(pen, row));
  for (const row of shown) paintRow(pen, row);
  for (const row of shown) paintCritical(pen, row);
  paintOutline(pen, pointed, []);
  paintOutline(pen, causeOf(pointed), [4, 3]);
  paintMargins(pen, shown);
  paintOverview();
  const [first, last] = [view.time, timeAt(view.left + span())].map((time) => spell(Math.round(time)));
  const whole = shown.filter((row) => yOf(row) >= AXIS - 1 && yOf(row) + view.rowHeight <= view.height);
  const hiddenRows = paintScrollbar() ? `rows ${whole[0] + 1} to ${whole.at(-1) + 1} of ${rows.length}, ` : "";
  byId("range").textContent = `${hiddenRows}${data.unit} ${first} to ${last} of ${spell(total)}`;
  placeNote();
}

/** Whether some rows are out of view. */
function paintScrollbar() {
  const bar = byId("rows"), percent = (pixels) => (100 * pixels) / rowsHeight();
  bar.hidden = rowsHeight() <= view.height;
  bar.setAttribute("aria-valuenow", Math.round(percent(view.scroll)));
  Object.assign(bar.firstChild.style, { top: `${percent(view.scroll)}%`, height: `${percent(view.height)}%` });
  return !bar.hidden;
}
