// @ts-check
// Draws the skins of regions with a depth buffer of its own, so that it needs no graphics driver.
"use strict";

/**
 * @typedef {number[]} Vec
 * @typedef {{points: Float32Array, triangles: Uint32Array, colours: Record<number, number[]>}} Model
 * @typedef {{yaw: number, pitch: number, zoom: number, stretch: number, target: Vec, normal: ?Vec, cut: number, hidden: Set<number>}} View
 * @typedef {{width: number, height: number}} Size
 */

/** The way to the light, with x to the right, y down and z toward the eye. */
const LIGHT = [-0.3, -0.6, 0.74];

/** @type {(a: Vec, b: Vec) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** The unit vectors to the right, up, and toward the eye. @param {View} view @returns {Vec[]} */
function frame({ yaw, pitch }) {
  const [c, s, cp, sp] = [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
  return [[c, s, 0], [-s * sp, c * sp, cp], [s * cp, -c * cp, sp]];
}

/** Pixels for each unit of length. @type {(view: View, size: Size) => number} */
const scaleOf = (view, { width, height }) => (view.zoom * Math.min(width, height)) / 2;

/** Maps a point to pixels and nearness. @param {View} view @param {Size} size @returns {(point: Vec) => Vec} */
function projector(view, size) {
  const [[right, up, eye], scale, { target }] = [frame(view), scaleOf(view, size), view];
  return (point) => {
    const offset = [point[0] - target[0], point[1] - target[1], point[2] * view.stretch - target[2]];
    return [size.width / 2 + scale * dot(offset, right), size.height / 2 - scale * dot(offset, up), scale * dot(offset, eye)];
  };
}

/**
 * The cut takes away the half that is toward the eye. Through it the back of a skin shows, which
 * is painted flat, as the cut face of its region.
 * @param {ImageData} image @param {Model} model @param {View} view
 */
function paint(image, { points, triangles, colours }, view) {
  const { width, height, data } = image;
  const [project, normal] = [projector(view, image), view.normal ?? [0, 0, 0]];
  const removed = Math.sign(dot(frame(view)[2], [normal[0], normal[1], normal[2] / view.stretch]));
  // Four numbers for each node: its pixel, its nearness, and how far it lies beyond the cut.
  const nodes = new Float64Array((4 * points.length) / 3);
  for (let from = 0, to = 0; from < points.length; from += 3, to += 4) {
    const point = [points[from], points[from + 1], points[from + 2]];
    nodes.set(project(point), to);
    nodes[to + 3] = removed * (dot(point, normal) - view.cut);
  }
  const nearest = new Float32Array(width * height).fill(-Infinity);
  const zones = new Uint32Array(width * height);
  const [u, v] = [new Float64Array(4), new Float64Array(4)];
  data.fill(255);
  for (let t = 0; t < triangles.length; t += 4) {
    const a = 4 * triangles[t], b = 4 * triangles[t + 1], c = 4 * triangles[t + 2], zone = triangles[t + 3];
    for (let k = 0; k < 4; k++) (u[k] = nodes[b + k] - nodes[a + k]), (v[k] = nodes[c + k] - nodes[a + k]);
    const area = u[0] * v[1] - u[1] * v[0], isBack = area > 0;
    if (area === 0 || (isBack && !removed) || Math.min(nodes[a + 3], nodes[b + 3], nodes[c + 3]) > 0 || view.hidden.has(zone)) continue;
    const inward = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], area];
    const shade = isBack ? 1 : 0.6 - (0.38 * dot(inward, LIGHT)) / Math.sqrt(dot(inward, inward)), colour = colours[zone];
    const left = Math.max(0, Math.ceil(Math.min(nodes[a], nodes[b], nodes[c]))), right = Math.min(width - 1, Math.max(nodes[a], nodes[b], nodes[c]));
    const top = Math.max(0, Math.ceil(Math.min(nodes[a + 1], nodes[b + 1], nodes[c + 1]))), bottom = Math.min(height - 1, Math.max(nodes[a + 1], nodes[b + 1], nodes[c + 1]));
    for (let y = top; y <= bottom; y++) {
      for (let x = left, pixel = y * width + left; x <= right; x++, pixel++) {
        const i = ((x - nodes[a]) * v[1] - (y - nodes[a + 1]) * v[0]) / area;
        const j = ((y - nodes[a + 1]) * u[0] - (x - nodes[a]) * u[1]) / area;
        // Where two regions meet, the back of the one that is cut open must win.
        const nearness = nodes[a + 2] + i * u[2] + j * v[2] + (isBack ? 0.01 : 0);
        if (i < -1e-9 || j < -1e-9 || i + j > 1 + 1e-9 || nodes[a + 3] + i * u[3] + j * v[3] > 0 || nearness <= nearest[pixel]) continue;
        nearest[pixel] = nearness;
        zones[pixel] = 2 * zone + (isBack ? 2 : 1);
        for (let k = 0; k < 3; k++) data[4 * pixel + k] = colour[k] * shade;
      }
    }
  }
  outline(image, zones);
}

/** Paints a volume over the picture, so that it shows through what holds it. @param {ImageData} image @param {Model} model @param {View} view */
function overlay(image, model, view) {
  const layer = new ImageData(image.width, image.height);
  paint(layer, model, { ...view, normal: null, hidden: new Set() });
  for (let at = 0; at < layer.data.length; at += 4) {
    if (layer.data[at + 1] < 255) for (let k = at; k < at + 3; k++) image.data[k] += 0.75 * (layer.data[k] - image.data[k]);
  }
}

/** Darkens the pixels at which one zone, or its cut face, ends. @param {ImageData} image @param {Uint32Array} zones */
function outline({ width, data }, zones) {
  for (let pixel = 0; pixel + width < zones.length; pixel++) {
    const ends = zones[pixel] !== zones[pixel + width] || (zones[pixel] !== zones[pixel + 1] && (pixel + 1) % width > 0);
    if (ends) for (let k = 0; k < 3; k++) data[4 * pixel + k] *= 0.4;
  }
}
