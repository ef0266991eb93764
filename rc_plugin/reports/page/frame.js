"use strict";
// The frame, coloured by ratio. A click on a member or a joint chooses it.

const GREY = "#767676";
const INK = "#1A1A1A";
const YELLOW = "#F0E442";
const PLOT_CONFIG = { displayModeBar: false, responsive: true };
const PICK_PLACES = [0.2, 0.35, 0.5, 0.65, 0.8]; // along a member, where the pointer finds it

function coordinates(points) {
  const [x, y, z] = [0, 1, 2].map((axis) => points.map((point) => (point ? point[axis] : null)));
  return { x, y, z };
}

function polylines(lines) {
  return coordinates(lines.flatMap((line) => [...line, null]));
}

// Plotly reads tags and entities in its labels.
function plainLabel(text) {
  return text.replace(/[&<>]/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

// The wheel scrolls the page until the picture has been clicked.
function zoomOnlyAfterClick(element) {
  let clicked = false;
  element.addEventListener("pointerdown", () => (clicked = true), true);
  element.addEventListener("pointerleave", () => (clicked = false));
  element.addEventListener("wheel", (event) => clicked || event.stopPropagation(), true);
}

class FrameView {
  constructor(element, data, choose) {
    const { frame, items } = data;
    Object.assign(this, { element, frame, items, data });
    this.solid = frame.dimensions === 3;
    const traces = [this.highlight(), this.walls(), ...this.members(), this.supports(), this.joints(), this.targets()];
    for (const trace of traces) {
      trace.type = this.solid ? "scatter3d" : "scatter";
      trace.hoverinfo ??= "skip";
    }
    Plotly.newPlot(element, traces, this.layout(), PLOT_CONFIG);
    this.listen(choose);
  }

  line(element) {
    return this.frame.ends[element];
  }

  along(element, share) {
    const [start, end] = this.line(element);
    return start.map((value, axis) => value + share * (end[axis] - value));
  }

  highlight() {
    const marker = { size: this.solid ? 6 : 11, color: YELLOW, line: { color: INK, width: 2 } };
    return { ...coordinates([]), mode: "lines+markers", marker, line: { color: YELLOW, width: 14 } };
  }

  members() {
    const thickness = this.solid ? 2 : 1.4;
    const members = this.items.filter((item) => item.isMember);
    const lines = (item) => item.elements.map((element) => this.line(element));
    const traces = this.data.bands.map((band, index) => ({
      ...polylines(members.filter((item) => item.band === index).flatMap(lines)),
      mode: "lines",
      line: { color: band.colour, width: thickness * band.width },
    }));
    const known = new Set([...members.flatMap((item) => item.elements), ...this.frame.springs]);
    const bare = [...this.frame.ends.keys()].filter((element) => !known.has(element));
    const line = { color: GREY, width: 2, dash: "dot" };
    return [{ ...polylines(bare.map((e) => this.line(e))), mode: "lines", line }, ...traces];
  }

  walls() {
    const outlines = this.frame.walls.map((corners) => [...corners, corners[0]]);
    return { ...polylines(outlines), mode: "lines", line: { color: "#B0B0B0", width: 1.5 } };
  }

  supports() {
    const points = this.frame.supports.map((node) => this.frame.nodes[node]);
    const marker = { symbol: "square", size: this.solid ? 3 : 9, color: GREY };
    return { ...coordinates(points), mode: "markers", marker };
  }

  joints() {
    const joints = this.items.filter((item) => item.node !== null);
    const bands = joints.map((item) => this.data.bands[item.band]);
    const marker = {
      color: bands.map((band) => band.colour), opacity: 1, line: { width: 0 },
      size: bands.map((band) => 4 + 2 * band.width),
    };
    return { ...coordinates(joints.map((item) => this.frame.nodes[item.node])), mode: "markers", marker };
  }

  spots(item) {
    if (item.node !== null) return [this.frame.nodes[item.node]];
    const along = (element) => PICK_PLACES.map((share) => this.along(element, share));
    return item.isMember ? item.elements.flatMap(along) : [];
  }

  targets() {
    const each = (make) => this.items.flatMap((item, i) => this.spots(item).map((at) => make(item, i, at)));
    return {
      ...coordinates(each((item, _, spot) => spot)),
      mode: "markers",
      marker: { size: this.solid ? 6 : 14, color: GREY, opacity: 0.01 },
      customdata: each((_, index) => index),
      text: each((item) => plainLabel(`${item.name} ${item.outcome}`)),
      hoverinfo: "text",
    };
  }

  layout() {
    const [xaxis, yaxis, zaxis] = this.data.lengthAxes.map((text) => ({
      title: { text }, showspikes: false, zeroline: false, gridcolor: "#ECECEC", nticks: 6,
      tickangle: 0, exponentformat: "none",
    }));
    const common = { showlegend: false, hovermode: "closest", uirevision: 1, font: { size: 11 } };
    if (!this.solid) {
      const margin = { l: 55, r: 10, t: 10, b: 60 };
      return { ...common, margin, xaxis, yaxis: { ...yaxis, scaleanchor: "x" } };
    }
    const axes = [xaxis, yaxis, zaxis];
    const spots = [...this.frame.nodes, ...this.frame.walls.flat()];
    const bounds = axes.map((_, axis) => extent(spots.map((spot) => spot[axis])));
    const longest = Math.max(...bounds.map(([low, high]) => high - low));
    const [x, y, z] = bounds.map(([low, high], axis) => {
      const span = 1.1 * Math.max(high - low, 0.25 * longest);
      axes[axis].range = [(low + high - span) / 2, (low + high + span) / 2];
      return span / longest;
    });
    const { yUp } = this.frame;
    const place = (x, y, z) => (yUp ? { x, y: z, z: -y } : { x, y, z });
    const camera = { eye: place(1.1, -1.7, 0.6), center: place(0, 0, -0.1), up: place(0, 0, 1) };
    const scene = {
      xaxis, yaxis, zaxis, camera, aspectmode: "manual", aspectratio: { x, y, z },
      dragmode: yUp ? "orbit" : "turntable", // a turntable keeps z upright
    };
    return { ...common, margin: { l: 0, r: 0, t: 0, b: 0 }, scene };
  }

  listen(choose) {
    if (!this.solid) {
      this.element.on("plotly_click", ({ points }) => choose(points[0].customdata));
      return;
    }
    // In 3D, Plotly's own click also fires at the start of a drag.
    let hovered;
    let pressed;
    this.element.on("plotly_hover", ({ points }) => (hovered = points[0].customdata));
    this.element.on("plotly_unhover", () => (hovered = undefined));
    this.element.addEventListener("pointerdown", (event) => (pressed = event), true);
    this.element.addEventListener("pointerup", (event) => {
      const moved = pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y);
      if (moved < 5 && hovered !== undefined) choose(hovered);
    }, true);
    zoomOnlyAfterClick(this.element);
  }

  show(item) {
    const { x, y, z } = polylines(item.elements.map((element) => this.line(element)));
    Plotly.restyle(this.element, { x: [x], y: [y], z: [z] }, 0);
  }
}

function extent(values) {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}
