// @ts-check
// Ties the controls, the findings and the deck's lines to the view.

/** @type {(id: string) => any} */
const byId = (id) => document.getElementById(id);
/** @type {(text: string) => ArrayBuffer} */
const decode = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0)).buffer;

/** @type {{points: string, triangles: string, colours: number[][], centre: Vec, radius: number, findings: {lines: string[], witnesses: Vec[], axis: ?number}[]}} */
const given = JSON.parse(byId("data").textContent);
/** @type {Model} */
const model = { points: new Float32Array(decode(given.points)), triangles: new Uint32Array(decode(given.triangles)), colours: given.colours };
/** @type {View} */
const view = { yaw: 0.6, pitch: 0.45, zoom: 1, target: [0, 0, 0], axis: -1, cut: 0, hidden: new Set() };
/** @type {HTMLCanvasElement} */
const canvas = byId("view");
const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
let chosen = -1;
let pending = 0;

function draw() {
  [canvas.width, canvas.height] = [Math.max(1, canvas.clientWidth), Math.max(1, canvas.clientHeight)];
  const image = context.createImageData(canvas.width, canvas.height);
  paint(image, model, view);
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
  byId("place").value = view.axis < 0 ? "" : String(+(given.centre[view.axis] + view.cut * given.radius).toPrecision(9));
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

/** Shows a finding's lines, and cuts the model open at its witness. @param {number} index */
function choose(index) {
  const { lines, witnesses, axis } = given.findings[(chosen = index)];
  document.querySelectorAll(".chosen").forEach((element) => element.classList.remove("chosen"));
  [document.querySelectorAll("article")[index], ...lines.map(byId)].forEach((element) => element?.classList.add("chosen"));
  byId(lines[0])?.scrollIntoView({ block: "center" });
  if (axis === null) return update();
  const [yaw, pitch] = [[1.25, 0.25], [0.3, 0.25], [0.3, 1.15]][axis];
  const isSingle = witnesses.length === 1;
  update({ yaw, pitch, axis, cut: witnesses[0][axis], target: witnesses[0].map((x) => (isSingle ? x / 2 : 0)), zoom: 1.1 });
  [byId("axis").value, byId("cut").value] = [view.axis, view.cut];
}

canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
canvas.onpointermove = (event) => event.buttons && turn(-event.movementX / 150, event.movementY / 150);
canvas.onwheel = (event) => (event.preventDefault(), update({ zoom: view.zoom * Math.exp(-event.deltaY / 600) }));
canvas.onkeydown = ({ key }) => turn(0.1 * (+(key === "ArrowLeft") - +(key === "ArrowRight")), 0.1 * (+(key === "ArrowDown") - +(key === "ArrowUp")));
byId("axis").onchange = byId("cut").oninput = () => update({ axis: +byId("axis").value, cut: +byId("cut").value });
byId("zones").onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => {
  view.hidden[target.checked ? "delete" : "add"](+target.value);
  update();
};
document.querySelectorAll("article button").forEach((button, index) => button.addEventListener("click", () => choose(index)));
new ResizeObserver(() => update()).observe(canvas);
