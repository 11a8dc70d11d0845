// ---- The operation that is pointed at or selected, and its note

// A selection is pinned: it stays while the pointer moves and the view changes. `trail` holds the earlier ones.
let pinned = false, trail = [], pointer = null;

const when = (event) => `${data.unit} ${spell(events.start[event])} to ${spell(endOf(event))}`;

function lasting(event) {
  const { duration } = lookOf(event), unit = duration === 1 ? data.unit.replace(/(cycle|step)s$/, "$1") : data.unit;
  return `${spell(duration)} ${unit}` + (data.unitNs ? `, ${spell(duration * data.unitNs)} ns` : "");
}

function sourceOf(event) {
  const line = events.line[event];
  if (event in events.lastLine) return `lines ${line} to ${events.lastLine[event]}, merged`;
  return line && (line in data.lines ? `line ${line}: ${data.lines[line]}` : `line ${line}`);
}

function explain(event) {
  note.hidden = event < 0;
  if (event < 0) return;
  const cause = causeOf(event);
  const parts = [
    ["b", lookOf(event).title],
    ["p", `${when(event)} (${lasting(event)})` + (critical.has(event) ? ", on the critical path" : "")],
    ["code", sourceOf(event)],
    ["span", data.details[events.detail[event]]],
    ["span", data.reasons[events.reason[event]]],
    ["p", cause >= 0 && `After ${lookOf(cause).title}, ${when(cause)}`],
  ];
  const written = ([tag, textContent]) => Object.assign(document.createElement(tag), { textContent });
  note.replaceChildren(...parts.filter(([, text]) => text).map(written));
  placeNote();
}

/** Beside the pointer or the selection, and always within the chart, so that the map stays clear. */
function placeNote() {
  if (pointed < 0) return;
  const box = canvas.getBoundingClientRect();
  const x = pinned ? box.left + xOf(endOf(pointed)) : pointer.clientX;
  const y = pinned ? box.top + yOf(Math.max(...lookOf(pointed).rows)) + view.rowHeight - 16 : pointer.clientY;
  const above = pinned ? box.top + yOf(Math.min(...lookOf(pointed).rows)) : y;
  note.style.maxWidth = `${Math.min(420, box.width - 24)}px`;
  note.style.left = `${clamp(x + 16, box.left + 4, box.right - note.offsetWidth - 16)}px`;
  const top = y + 24 + note.offsetHeight < innerHeight ? y + 20 : above - note.offsetHeight - 12;
  note.style.top = `${clamp(top, box.top, innerHeight - note.offsetHeight)}px`;
}

const timeUnder = (e) => (e && e.offsetX >= view.left && e.offsetY >= AXIS ? timeAt(e.offsetX) : undefined);

function eventUnder(e) {
  const time = timeUnder(e), row = time === undefined ? -1 : rowAt(e.offsetY);
  return row < 0 ? -1 : (lanes[row].event[barAt(lanes[row], time, 1 / view.scale)] ?? -1);
}

function point(e) {
  if (pinned) return;
  [pointer, pointed] = [e, eventUnder(e)];
  explain(pointed);
  showOnMap(timeUnder(e));
  move(view.time);
}

/** Pins `event` and brings it into view. -1 drops the selection. */
function select(event, remember = true) {
  if (event < 0) {
    [pinned, trail] = [false, []];
    return point(null);
  }
  if (pinned && remember && event !== pointed) trail.push(pointed);
  [pinned, pointed] = [true, event];
  const y = view.tops[lookOf(event).rows[0]];
  if (events.start[event] < view.time || endOf(event) > timeAt(view.width)) centre(endOf(event));
  move(view.time, view.scale, clamp(view.scroll, y + view.rowHeight - view.height, y - AXIS));
  explain(event);
  showOnMap((events.start[event] + endOf(event)) / 2);
}

const follow = (event) => select(event < 0 || causeOf(event) < 0 ? event : causeOf(event));

/** The last operation of the critical path that is in view. */
const firstChoice = () =>
  data.critical.findLast((event) => events.start[event] < timeAt(view.width)) ?? events.start.length - 1;

function selectAlong(step) {
  const lane = lanes[lookOf(pointed).rows[0]], own = lane.event.filter((e, bar) => lane.kind[bar] === lookOf(e).kind);
  select(own[own.indexOf(pointed) + step] ?? pointed);
}

/** The nearest operation in the next row up or down that has one of its own. */
function selectAcross(step) {
  const own = lookOf(pointed).rows, apart = (event) => Math.abs(events.start[event] - events.start[pointed]);
  for (let row = own[0] + step; row in lanes; row += step) {
    const choices = lanes[row].event.filter((event) => lookOf(event).rows[0] === row);
    if (choices.length) return select(choices.reduce((best, event) => (apart(event) < apart(best) ? event : best)));
  }
}
