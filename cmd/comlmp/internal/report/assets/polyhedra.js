// Coordination polyhedra, as translucent convex hulls.

const minus = (u, v) => [u[0] - v[0], u[1] - v[1], u[2] - v[2]];

// hullFaces returns the triangles that have all other corners behind them, with their outward normals.
function hullFaces(corners) {
  const faces = [];
  corners.forEach((a, i) => corners.slice(i + 1).forEach((b, j) => corners.slice(i + j + 2).forEach((c) => {
    const normal = unit(cross(minus(b, a), minus(c, a)));
    const [low, high] = extent(corners.map((p) => dot(minus(p, a), normal)));
    if (high < 0.02) faces.push({ triangle: [a, b, c], normal });
    else if (low > -0.02) faces.push({ triangle: [a, c, b], normal: normal.map((v) => -v) });
  })));
  return faces;
}

// addPolyhedra draws those of each element as one shape. A polyhedron is its centre, then its corners.
function addPolyhedra(viewer, model) {
  model.kinds.forEach(({ element }, kind) => {
    const faces = model.polyhedra.filter(([centre]) => model.kindOf[model.atoms[centre][3]] === kind)
      .flatMap(([, ...corners]) => hullFaces(corners.map((atom) => model.atoms[atom])));
    if (!faces.length) return;
    const vertexArr = faces.flatMap(({ triangle }) => triangle.map(xyz));
    const normalArr = faces.flatMap(({ normal }) => [normal, normal, normal].map(xyz));
    viewer.addCustom({ vertexArr, normalArr, faceArr: [...vertexArr.keys()], color: colourOf(element), opacity: 0.8 });
  });
}
