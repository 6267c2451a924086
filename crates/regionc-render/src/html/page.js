// @ts-check
// Ties the controls, the findings and the deck's lines to the view.

/** @type {(id: string) => any} */
const byId = (id) => document.getElementById(id);
/** @type {(text: string) => ArrayBuffer} */
const decode = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0)).buffer;

/** @typedef {{points: string, triangles: string}} Skins */
/** @type {{zones: Skins, faults: Skins[], stretch: ?number, colours: Record<number, number[]>, centre: Vec, radius: number, findings: {lines: string[], witnesses: Vec[], normal: ?Vec}[]}} */
const given = JSON.parse(byId("data").textContent);
/** @type {(skins: Skins, colours: Model["colours"]) => Model} */
const unpack = ({ points, triangles }, colours) => ({ points: new Float32Array(decode(points)), triangles: new Uint32Array(decode(triangles)), colours });
const model = unpack(given.zones, given.colours);
const faults = given.faults.map((skins) => unpack(skins, { 1: [235, 0, 36] }));
/** @type {Vec[]} */
const corners = Array.from({ length: model.points.length / 3 }, (_, node) => [...model.points.subarray(3 * node, 3 * node + 3)]);
/** The zoom at which the model fits, however it is turned. @type {(stretch: number) => number} */
const fitting = (stretch) => 0.95 / (corners.reduce((most, [x, y, z]) => Math.max(most, Math.hypot(x, y, z * stretch)), 0) || 1);
const tallest = corners.reduce((most, point) => Math.max(most, Math.abs(point[2])), 0);
/** Unless the stretch is given, a very flat model is made about a sixth as high as it is wide. */
const stretch = given.stretch ?? Math.max(1, Math.round(1 / (6 * fitting(1) * tallest || 1)));
let fit = fitting(stretch);
/** What each choice of the menu cuts across. The last is for an oblique finding. @type {(?Vec)[]} */
const normals = [null, [1, 0, 0], [0, 1, 0], [0, 0, 1], null];
/** @type {View} */
const view = { yaw: 0.6, pitch: 0.45, zoom: fit, stretch, target: [0, 0, 0], normal: null, cut: 0, hidden: new Set() };
/** @type {HTMLCanvasElement} */
const canvas = byId("view");
const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
let chosen = -1;
let pending = 0;

function draw() {
  [canvas.width, canvas.height] = [Math.max(1, canvas.clientWidth), Math.max(1, canvas.clientHeight)];
  const image = context.createImageData(canvas.width, canvas.height);
  paint(image, model, view);
  faults.forEach((fault) => overlay(image, fault, view));
  context.putImageData(image, 0, 0);
  context.font = "bold 14px sans-serif";
  given.findings.forEach(({ witnesses }, index) => {
    for (const [x, y] of witnesses.map(projector(view, canvas))) ring(x, y, index === chosen ? 18 : 8, String(index + 1));
  });
  const [right, up] = frame(view);
  context.fillStyle = context.strokeStyle = "#222";
  context.lineWidth = 1;
  ["x", "y", "z"].forEach((name, k) => {
    context.stroke(new Path2D(`M 50 ${canvas.height - 50} l ${28 * right[k]} ${-28 * up[k]}`));
    context.fillText(name, 46 + 38 * right[k], canvas.height - 46 - 38 * up[k]);
  });
  byId("place").value = view.normal ? String(+(dot(given.centre, view.normal) + view.cut * given.radius).toPrecision(9)) : "";
}

/** @param {number} x @param {number} y @param {number} radius @param {string} text */
function ring(x, y, radius, text) {
  for (const [colour, width] of [["white", 6], ["#cc0020", 3]]) {
    [context.strokeStyle, context.lineWidth] = [String(colour), Number(width)];
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.stroke();
  }
  [context.strokeStyle, context.fillStyle] = ["white", "#cc0020"];
  context.strokeText(text, x + radius + 2, y - radius);
  context.fillText(text, x + radius + 2, y - radius);
}

/** @param {Partial<View>} changes */
function update(changes = {}) {
  Object.assign(view, changes);
  cancelAnimationFrame(pending);
  pending = requestAnimationFrame(draw);
}

/** @param {number} yaw @param {number} pitch */
const turn = (yaw, pitch) => update({ yaw: view.yaw + yaw, pitch: Math.max(-1.57, Math.min(1.57, view.pitch + pitch)) });

/** Cuts as the menu says, at a place or else in the middle, and fits the slider to the model. @param {number} [place] */
function cut(place) {
  const [normal, slider] = [normals[byId("axis").selectedIndex], byId("cut")];
  const heights = corners.map((point) => dot(point, normal ?? [0, 0, 0]));
  const [min, max] = [Math.min, Math.max].map((pick) => heights.reduce((a, b) => pick(a, b), place ?? heights[0] ?? 0));
  place ??= (min + max) / 2;
  Object.assign(slider, { min, max, value: place, disabled: !normal });
  update({ normal, cut: place });
}

/** Shows a finding's lines, and cuts the model open at its witness. @param {number} index */
function choose(index) {
  const { lines, witnesses, normal } = given.findings[(chosen = index)];
  const article = document.querySelectorAll("article")[index];
  document.querySelectorAll(".chosen").forEach((element) => element.classList.remove("chosen"));
  [article, ...lines.map(byId)].forEach((element) => element?.classList.add("chosen"));
  article.scrollIntoView({ block: "nearest" });
  byId(lines[0])?.scrollIntoView({ block: "center", inline: "start" });
  if (!normal) return update();
  const [axis, place] = [normal.indexOf(1), dot(witnesses[0], normal)];
  normals[4] = normal;
  byId("axis").options[4].hidden = axis >= 0;
  byId("axis").selectedIndex = axis < 0 ? 4 : axis + 1;
  cut(place);
  // From the usual side, unless the cut would then take away most of the model.
  const side = dot(normal, [0.3, -0.9, 0.3]) < 0 ? -1 : 1;
  const [x, y, z] = normal.map((part) => part * (side * place < -0.15 / fit ? -side : side));
  const pitch = Math.asin(Math.max(-1, Math.min(1, z)));
  const yaw = axis === 2 ? 0.3 : Math.atan2(x, -y) + 0.3;
  update({ yaw, pitch: pitch + (pitch > 1 ? -0.4 : 0.25), target: [0, 0, 0], zoom: fit });
}

/** Zooms about the pointer. @param {WheelEvent} event */
function zoom(event) {
  event.preventDefault();
  const [right, up] = frame(view);
  const wanted = Math.max(fit / 4, Math.min(fit * 1e3, view.zoom * Math.exp(-event.deltaY / 600)));
  const step = (1 - view.zoom / wanted) / scaleOf(view, canvas);
  const [x, y] = [event.offsetX - canvas.width / 2, canvas.height / 2 - event.offsetY];
  update({ zoom: wanted, target: view.target.map((part, k) => part + step * (x * right[k] + y * up[k])) });
}

canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
canvas.onpointermove = (event) => canvas.hasPointerCapture(event.pointerId) && turn(-event.movementX / 150, event.movementY / 150);
canvas.onwheel = zoom;
canvas.onkeydown = (event) => {
  const { key } = event;
  if (!key.startsWith("Arrow")) return;
  event.preventDefault();
  turn(0.1 * (+(key === "ArrowLeft") - +(key === "ArrowRight")), 0.1 * (+(key === "ArrowDown") - +(key === "ArrowUp")));
};
byId("stretch").value = stretch;
byId("stretch").oninput = () => {
  const wanted = +byId("stretch").value;
  if (wanted > 0) update({ stretch: wanted, zoom: (fit = fitting(wanted)), target: [0, 0, 0] });
};
byId("axis").onchange = () => cut();
byId("cut").oninput = () => update({ cut: +byId("cut").value });
byId("zones").onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => {
  view.hidden[target.checked ? "delete" : "add"](+target.value);
  update();
};
document.querySelectorAll("article button").forEach((button, index) => button.addEventListener("click", () => choose(index)));
new ResizeObserver(() => update()).observe(canvas);
