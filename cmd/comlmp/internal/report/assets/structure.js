// The structure in 3D, drawn by 3Dmol.js.

const dot = (u, v) => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
const cross = (u, v) => [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
const unit = (v) => v.map((c) => c / Math.hypot(...v));
const combine = (vectors, weights) => [0, 1, 2].map((k) => dot(vectors.map((v) => v[k]), weights));
const xyz = ([x, y, z]) => ({ x, y, z });
const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [bits & 1, (bits >> 1) & 1, bits >> 2]);
const AXIS_LABEL = { fontSize: 15, fontColor: "black", backgroundColor: "white", backgroundOpacity: 0.9, padding: 2, alignment: "center", inFront: true };

// structureView returns a function that shows a model.
function structureView() {
  const element = byId("viewer");
  const viewer = createViewer(element);
  if (!viewer) {
    for (const id of ["viewer", "viewer-hint", "views"]) byId(id).hidden = true;
    byId("no-webgl").hidden = false;
    return () => {};
  }
  let shown;
  const look = (view) => aim(viewer, shown, view, element.clientWidth / element.clientHeight);
  for (const button of byId("views").querySelectorAll("button")) button.addEventListener("click", () => look(button.dataset.view));
  // A plain wheel scrolls the page, as it does everywhere else.
  element.addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), { capture: true, passive: true });
  element.addEventListener("pointerleave", hideTooltip);
  const drawShapes = () => {
    viewer.removeAllShapes().removeAllLabels();
    addCell(viewer, shown.cell);
    if (byId("polyhedra").checked) addPolyhedra(viewer, shown);
  };
  byId("polyhedra").addEventListener("change", () => {
    drawShapes();
    viewer.render();
  });
  return (model) => {
    shown = model;
    byId("elements").replaceChildren(...model.kinds.map(elementLegend));
    viewer.removeAllModels();
    addAtoms(viewer, model);
    drawShapes();
    look("oblique");
    viewer.render();
  };
}

function createViewer(element) {
  if (!document.createElement("canvas").getContext("webgl2")) return undefined;
  try {
    // Drawing at twice the size smooths the edges, and is the cheaper way on a machine without a GPU.
    return $3Dmol.createViewer(element, {
      backgroundColor: "white", orthographic: true, disableFog: true, hoverDuration: 100, antialias: false, upscale: true,
    });
  } catch {
    return undefined;
  }
}

// colourOf follows Jmol, but for common elements whose colours there are faint or glaring on white.
function colourOf(element) {
  return { H: 0xe3e3e3, N: 0xb0b9e6, O: 0xe8453c, Mg: 0xf0a840, Si: 0x4a7cc9 }[element] ?? $3Dmol.elementColors.Jmol[element] ?? 0x999999;
}

function elementLegend({ element }) {
  const item = legendItem(element);
  item.style.setProperty("--colour", `#${colourOf(element).toString(16).padStart(6, "0")}`);
  return item;
}

function addAtoms(viewer, model) {
  const atoms = model.atoms.map(([x, y, z, site]) => {
    const { element, radius } = model.kinds[model.kindOf[site]];
    const style = { sphere: { radius: 0.14 + 0.24 * radius }, stick: { radius: 0.08 } };
    return { x, y, z, elem: element, atom: model.sites[site], color: colourOf(element), style, bonds: [] };
  });
  for (const [from, to] of model.bonds) {
    atoms[from].bonds.push(to);
    atoms[to].bonds.push(from);
  }
  viewer.addModel().addAtoms(atoms);
  viewer.setHoverable({}, true, (atom, _, event) => showTooltip(event, atom.atom), hideTooltip);
}

function addCell(viewer, cell) {
  const radius = 0.0032 * Math.max(...cell.map((v) => Math.hypot(...v)), 8);
  for (const corner of CORNERS) {
    for (const axis of [0, 1, 2].filter((k) => corner[k] === 0)) {
      const end = corner.map((c, k) => (k === axis ? 1 : c));
      viewer.addCylinder({ start: xyz(combine(cell, corner)), end: xyz(combine(cell, end)), radius, color: 0x5d6b7a });
    }
  }
  cell.forEach((vector, axis) => {
    const position = xyz(vector.map((c, k) => c + 0.9 * unit(vector)[k]));
    viewer.addLabel("abc"[axis], { position, ...AXIS_LABEL }, undefined, true);
  });
}

// aim looks down an axis, or nearly down the shortest, from as close as shows the whole model.
function aim(viewer, model, view, aspect) {
  const axes = model.cell.map(unit);
  const lengths = model.cell.map((v) => Math.hypot(...v));
  const axis = view === "oblique" ? lengths.findIndex((length) => length < 1.01 * Math.min(...lengths)) : Number(view);
  const up = axes[axis === 2 ? 1 : 2];
  const side = unit(cross(up, axes[axis]));
  const toward = view === "oblique" ? unit(combine([axes[axis], side, up], [1, 0.3, 0.2])) : axes[axis];
  const right = unit(cross(up, toward));
  const screen = [right, cross(toward, right), toward];

  const points = [...model.atoms, ...CORNERS.map((corner) => combine(model.cell, corner))];
  const spans = screen.map((direction) => extent(points.map((p) => dot(p, direction))));
  const centre = combine(screen, spans.map(([low, high]) => (low + high) / 2));
  const [halfWidth, halfHeight] = spans.map(([low, high]) => 0.52 * (high - low) + 1);

  // 3Dmol's camera stands at z = 150, and sees tan 20° of its distance to either side.
  const distance = Math.max(halfWidth, halfHeight * aspect) / Math.tan(Math.PI / 9);
  const depth = Math.hypot(...spans.map(([low, high]) => high - low)) + 5;
  viewer.setSlab(-depth, depth);
  viewer.setView([...centre.map((c) => -c), 150 - distance, ...quaternion(screen)]);
}

// quaternion returns [x, y, z, w] for a rotation matrix, from the largest of four equivalent forms.
function quaternion([[a, b, c], [d, e, f], [g, h, i]]) {
  const forms = [
    [1 + a - e - i, b + d, c + g, h - f],
    [b + d, 1 - a + e - i, f + h, c - g],
    [c + g, f + h, 1 - a - e + i, d - b],
    [h - f, c - g, d - b, 1 + a + e + i],
  ];
  return unit(forms.reduce((best, form) => (Math.hypot(...form) > Math.hypot(...best) ? form : best)));
}
