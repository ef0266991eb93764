"use strict";
// An envelope inside its capacity surface. Meshes are lists of meridians of (N, My, Mz).

const CAPACITY = "#0072B2";
const DEMAND = "#D55E00";

function unpack({ levels, bytes, low, step, counts }) {
  const view = new DataView(Uint8Array.from(atob(counts), (c) => c.charCodeAt(0)).buffer);
  const count = (index) => (bytes === 2 ? view.getUint16(2 * index, true) : view.getUint8(index));
  const point = (index) => low.map((least, axis) => least + step[axis] * count(3 * index + axis));
  return Array.from({ length: view.byteLength / (3 * bytes * levels) }, (_, meridian) =>
    Array.from({ length: levels }, (_, level) => point(meridian * levels + level)));
}

// Moments lie in the horizontal plane, and N is upright.
function upright({ x, y, z }) {
  return { x: y, y: z, z: x };
}

function skin(mesh, color, opacity) {
  const [levels, i, j, k] = [mesh[0].length, [], [], []];
  for (let meridian = 0; meridian < mesh.length; meridian++) {
    for (let level = 0; level < levels - 1; level++) {
      const here = meridian * levels + level;
      const beside = ((meridian + 1) % mesh.length) * levels + level;
      i.push(here, here);
      j.push(here + 1, beside + 1);
      k.push(beside + 1, beside);
    }
  }
  const lighting = { ambient: 0.85, diffuse: 0.2, specular: 0, fresnel: 0 };
  const points = upright(coordinates(mesh.flat()));
  return { type: "mesh3d", ...points, i, j, k, color, opacity, lighting, hoverinfo: "skip" };
}

function wires(mesh, meridians, rings, name, line) {
  const every = (list, count) => list.filter((_, at) => at % Math.ceil(list.length / count) === 0);
  const around = mesh[0].map((_, level) => [...mesh, mesh[0]].map((meridian) => meridian[level]));
  const points = upright(polylines([...every(mesh, meridians), ...every(around, rings)]));
  return { type: "scatter3d", mode: "lines", ...points, name, line, hoverinfo: "skip" };
}

function marks(points, name, marker) {
  const hovertemplate = "N %{z:.5~r}<br>My %{x:.5~r}<br>Mz %{y:.5~r}";
  return { type: "scatter3d", mode: "markers", ...upright(coordinates(points)), name, marker, hovertemplate };
}

function surfaceTraces(capacity, item) {
  const [surface, envelope] = [unpack(capacity), unpack(item.envelope)];
  const traces = [
    wires(surface, 16, 11, "capacity", { color: "#5AA2D4", width: 1.5 }),
    wires(envelope, 8, 5, "envelope", { color: DEMAND, width: 5 }),
    marks([item.centre], "centre", { size: 3, color: INK }),
  ];
  if (item.points.length) traces.push(marks(item.points, "forces", { size: 3, color: DEMAND }));
  if (item.growth) {
    const grow = (point) => point.map((v, at) => item.centre[at] + item.growth * (v - item.centre[at]));
    const grown = envelope.map((meridian) => meridian.map(grow));
    const marker = { size: 6, symbol: "diamond", color: YELLOW, line: { color: INK, width: 2 } };
    traces.push(wires(grown, 4, 7, `envelope × ${item.growthText}`, { color: "#555555", width: 1.5 }));
    traces.push(marks([item.touch], "touches here", marker));
  }
  return [...traces, skin(envelope, DEMAND, 0.4), skin(surface, CAPACITY, 0.08)];
}

function drawSurface(element, capacity, item, axes) {
  const [zaxis, xaxis, yaxis] = axes.map((text, at) => ({
    title: { text }, showspikes: false, gridcolor: "#ECECEC", zerolinecolor: "#C8C8C8",
    nticks: at ? 4 : 6, tickangle: 0, tickfont: { size: 10 }, exponentformat: "e", minexponent: 5,
  }));
  // From the side, where the touching point lies on the outline.
  const heading = Math.abs(item.touch[2]) > Math.abs(item.touch[1]) ? -0.45 : -1.12;
  const eye = { x: 2.5 * Math.cos(heading), y: 2.5 * Math.sin(heading), z: 0.6 };
  const scene = {
    xaxis, yaxis, zaxis: { ...zaxis, autorange: "reversed" }, aspectmode: "cube",
    camera: { eye, center: { x: 0, y: 0, z: -0.08 } },
  };
  const layout = {
    scene, uirevision: 1, margin: { l: 0, r: 0, t: 0, b: 0 }, font: { size: 11 },
    legend: { orientation: "h", x: 0.5, xanchor: "center", y: 1, yanchor: "top" },
  };
  return Plotly.react(element, surfaceTraces(capacity, item), layout, PLOT_CONFIG);
}
