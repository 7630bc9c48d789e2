// SVG panels with axes, and the tooltip. The scripts of this folder are joined into one module.

const MARGIN = { left: 54, right: 10, top: 8, bottom: 36 };

function byId(id) {
  return document.getElementById(id);
}

function addShape(parent, tag, attributes, text = "") {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  shape.textContent = text;
  return parent.appendChild(shape);
}

function legendItem(text, className = "") {
  return Object.assign(document.createElement("li"), { textContent: text, className });
}

function fixed(value, places) {
  return value.toFixed(places).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
}

function signedRoot(value) {
  return Math.sign(value) * Math.sqrt(Math.abs(value));
}

function extent(values) {
  return values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);
}

// padded widens a range by a share of itself, and to at least a span.
function padded([low, high], share, leastSpan) {
  const margin = Math.max(share * (high - low), (leastSpan - (high - low)) / 2);
  return [low - margin, high + margin];
}

// roundTicks returns about count round values in a range, each with its label.
function roundTicks([low, high], count, leastStep = 0) {
  const rough = Math.max((high - low) / Math.max(count, 2), leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= 0.8 * rough);
  const places = Math.max(0, -Math.floor(Math.log10(step)));
  const ticks = [];
  for (let i = Math.ceil(low / step); i * step <= high; i++) {
    const value = i * step;
    ticks.push([value, step >= 1e4 && value ? `${fixed(value / 1e3, 0)}k` : fixed(value, places)]);
  }
  // One tick gives no scale.
  return ticks.length < 2 && count < 5 ? roundTicks([low, high], count + 1, leastStep) : ticks;
}

// A Panel is a band of a chart, from pixel row top to bottom, that shows the ranges x and y.
class Panel {
  constructor(svg, { x, y, top = MARGIN.top, bottom = svg.clientHeight - MARGIN.bottom, warp = (v) => v }) {
    Object.assign(this, { svg, xRange: x, yRange: y, top, bottom, warp });
    this.left = MARGIN.left;
    this.right = svg.clientWidth - MARGIN.right;
    this.behind = addShape(svg, "g", {});
    // An inner svg element clips what is drawn in it.
    const [width, height] = [this.right - this.left, bottom - top];
    this.area = addShape(svg, "svg", { x: this.left, y: top, width, height, viewBox: [this.left, top, width, height].join(" ") });
  }

  x(value) {
    const [low, high] = this.xRange;
    return this.left + ((value - low) / (high - low)) * (this.right - this.left);
  }

  y(value) {
    const [low, high] = this.yRange.map(this.warp);
    return this.bottom - ((this.warp(value) - low) / (high - low)) * (this.bottom - this.top);
  }

  // pixelOf returns where in the chart a pointer event happened.
  pixelOf(event) {
    const box = this.svg.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  // xOf returns the value under the pointer, kept within the range.
  xOf(event) {
    const share = (this.pixelOf(event)[0] - this.left) / (this.right - this.left);
    return this.xRange[0] + Math.min(1, Math.max(0, share)) * (this.xRange[1] - this.xRange[0]);
  }

  xAxis(title, leastStep) {
    let d = `M${this.left} ${this.bottom}H${this.right}`;
    for (const [value, label] of roundTicks(this.xRange, (this.right - this.left) / 75, leastStep)) {
      d += `M${this.x(value)} ${this.bottom}v4`;
      const x = Math.min(this.x(value), this.svg.clientWidth - 3.5 * label.length);
      addShape(this.svg, "text", { x, y: this.bottom + 16, "text-anchor": "middle" }, label);
    }
    addShape(this.svg, "path", { d, class: "axis" });
    addShape(this.svg, "text", { x: (this.left + this.right) / 2, y: this.bottom + 32, "text-anchor": "middle" }, title);
  }

  yAxis(title, leastStep, ticks = roundTicks(this.yRange, (this.bottom - this.top) / 42, leastStep)) {
    for (const [value, label] of ticks) {
      addShape(this.behind, "path", { d: `M${this.left} ${this.y(value)}H${this.right}`, class: "grid" });
      addShape(this.svg, "text", { x: this.left - 5, y: this.y(value) + 4, "text-anchor": "end" }, label);
    }
    addShape(this.svg, "text", { transform: `translate(9 ${(this.top + this.bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, title);
  }

  place([x, y]) {
    return `${this.x(x).toFixed(1)} ${this.y(y).toFixed(1)}`;
  }

  path(d, className) {
    addShape(this.area, "path", { d, class: className });
  }

  line(points, className) {
    this.path(points.map((p, i) => (i ? "L" : "M") + this.place(p)).join(""), className);
  }

  dots(points, className) {
    this.path(points.map((p) => `M${this.place(p)}h0`).join(""), `dots ${className}`);
  }

  sticks(points, className) {
    this.path(points.map((p) => `M${this.place(p)}V${this.y(0)}`).join(""), className);
  }

  circle([x, y], r, className) {
    addShape(this.area, "circle", { cx: this.x(x), cy: this.y(y), r, class: className });
  }

  // band fills a range of x up to a height, or else to the top.
  band({ low, high }, className, height = this.yRange[1]) {
    const [x, y] = [this.x(low), this.y(height)];
    return addShape(this.area, "rect", { x, y, width: Math.max(this.x(high) - x, 1.5), height: this.bottom - y, class: className });
  }
}

// chart has draw fill an element, now and whenever its size changes. It returns a function that redraws.
function chart(element, draw) {
  const redraw = () => {
    element.replaceChildren();
    const [width, height] = [element.clientWidth, element.clientHeight];
    if (width > MARGIN.left + MARGIN.right) draw(addShape(element, "svg", { width, height }));
  };
  new ResizeObserver(redraw).observe(element);
  element.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hideTooltip());
  return redraw;
}

// showTooltip puts text beside the pointer, or hides the tooltip if there is none.
function showTooltip({ clientX, clientY }, text) {
  const tip = Object.assign(byId("tooltip"), { textContent: text, hidden: !text });
  tip.style.left = `${Math.max(0, Math.min(clientX + 12, document.documentElement.clientWidth - tip.offsetWidth - 4))}px`;
  tip.style.top = `${Math.max(0, clientY - tip.offsetHeight - 10)}px`;
}

function hideTooltip() {
  byId("tooltip").hidden = true;
}
