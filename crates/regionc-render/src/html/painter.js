// @ts-check
// Draws the skins of regions with a depth buffer of its own, so that it needs no graphics driver.
"use strict";

/**
 * @typedef {number[]} Vec
 * @typedef {{points: Float32Array, triangles: Uint32Array, colours: number[][]}} Model
 * @typedef {{yaw: number, pitch: number, zoom: number, target: Vec, axis: number, cut: number, hidden: Set<number>}} View
 */

/** @type {(a: Vec, b: Vec) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** The unit vectors to the right, up, and toward the eye. @param {View} view @returns {Vec[]} */
function frame({ yaw, pitch }) {
  const [c, s, cp, sp] = [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
  return [[c, s, 0], [-s * sp, c * sp, cp], [s * cp, -c * cp, sp]];
}

/** Maps a point to pixels and nearness. @param {View} view @param {{width: number, height: number}} size @returns {(point: Vec) => Vec} */
function projector(view, { width, height }) {
  const [right, up, eye] = frame(view);
  const scale = (view.zoom * Math.min(width, height)) / 2;
  return (point) => {
    const offset = point.map((x, k) => x - view.target[k]);
    return [width / 2 + scale * dot(offset, right), height / 2 - scale * dot(offset, up), scale * dot(offset, eye)];
  };
}

/**
 * The cut takes away the half that is toward the eye. Through it the back of a skin shows, which
 * is painted flat, as the cut face of its region.
 * @param {ImageData} image @param {Model} model @param {View} view
 */
function paint(image, { points, triangles, colours }, view) {
  const { width, height, data } = image;
  const project = projector(view, image);
  const removed = view.axis < 0 ? 0 : Math.sign(frame(view)[2][view.axis]);
  const nodes = Array.from({ length: points.length / 3 }, (_, node) => {
    const point = [...points.subarray(3 * node, 3 * node + 3)];
    return [...project(point), removed && removed * (point[view.axis] - view.cut)];
  });
  const nearest = new Float32Array(width * height).fill(-Infinity);
  data.fill(255);
  for (let t = 0; t < triangles.length; t += 4) {
    const [a, b, c] = [nodes[triangles[t]], nodes[triangles[t + 1]], nodes[triangles[t + 2]]];
    const [u, v] = [b, c].map((corner) => corner.map((x, k) => x - a[k]));
    const area = u[0] * v[1] - u[1] * v[0];
    const isBack = area > 0;
    if (area === 0 || view.hidden.has(triangles[t + 3]) || (isBack && !removed) || Math.min(a[3], b[3], c[3]) > 0) continue;
    const facing = Math.abs(area) / Math.hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], area);
    const colour = colours[triangles[t + 3]].map((x) => x * (isBack ? 1 : 0.45 + 0.5 * facing));
    const [left, right] = [Math.max(0, Math.ceil(Math.min(a[0], b[0], c[0]))), Math.min(width - 1, Math.max(a[0], b[0], c[0]))];
    for (let y = Math.max(0, Math.ceil(Math.min(a[1], b[1], c[1]))); y <= Math.min(height - 1, Math.max(a[1], b[1], c[1])); y++) {
      for (let x = left; x <= right; x++) {
        const i = ((x - a[0]) * v[1] - (y - a[1]) * v[0]) / area;
        const j = ((y - a[1]) * u[0] - (x - a[0]) * u[1]) / area;
        // Where two regions meet, the back of the one that is cut open must win.
        const nearness = a[2] + i * u[2] + j * v[2] + (isBack ? 0.01 : 0);
        if (i < -1e-9 || j < -1e-9 || i + j > 1 + 1e-9 || a[3] + i * u[3] + j * v[3] > 0 || nearness <= nearest[y * width + x]) continue;
        nearest[y * width + x] = nearness;
        data.set(colour, 4 * (y * width + x));
      }
    }
  }
}
