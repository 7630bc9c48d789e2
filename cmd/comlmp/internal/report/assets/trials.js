// Plots of the search itself. A trial is [index, energy per atom or score, misfit].

const ENERGY = { title: "Energy (eV/atom)", least: 0.02, text: (energy) => `${fixed(energy, 4)} eV/atom` };
const SCORE = { title: "Score above the best", least: 2, text: (score) => `score ${fixed(score, 1)}` };

// energyRange leaves out the few energies, as of overlapping atoms, that would squash all the others.
function energyRange(energies) {
  const sorted = [...energies].sort((a, b) => a - b);
  const most = sorted[Math.floor(0.9 * (sorted.length - 1))];
  return [sorted[0], Math.min(sorted.at(-1), most + (most - sorted[0]) + 0.5)];
}

// trialsView returns a function that marks a trial among them all.
function trialsView(trials, measure) {
  const usual = energyRange(trials.map(([, energy]) => energy));
  let chosen = trials[0];
  const range = () => padded(extent([...usual, chosen[1]]), 0.05, measure.least);
  const redraws = [
    chart(byId("histogram"), (svg) => drawHistogram(svg, range(), trials, chosen, measure)),
    chart(byId("scatter"), (svg) => drawScatter(svg, range(), trials, chosen, measure)),
  ];
  return (trial) => {
    chosen = trial;
    const beyond = trials.filter(([, energy]) => energy > range()[1]).length;
    byId("beyond").textContent = beyond ? `Off the scale, here and against fit: ${beyond}.` : "";
    redraws.forEach((redraw) => redraw());
  };
}

function drawHistogram(svg, [low, high], trials, chosen, measure) {
  const counts = new Array(35).fill(0);
  const width = (high - low) / counts.length;
  for (const [, energy] of trials) {
    const bin = Math.floor((energy - low) / width);
    if (bin in counts) counts[bin]++;
  }
  const panel = new Panel(svg, { x: [low, high], y: [0, 1.08 * Math.max(1, ...counts)] });
  panel.yAxis("Trials", 1);
  counts.forEach((count, bin) => panel.band({ low: low + (bin + 0.06) * width, high: low + (bin + 0.94) * width }, "trial", count));
  panel.sticks([[chosen[1], panel.yRange[1]]], "chosen");
  panel.xAxis(measure.title);
}

function drawScatter(svg, energies, trials, chosen, measure) {
  const worst = Math.max(0.01, extent([chosen, ...trials].map(([, , misfit]) => misfit))[1]);
  const panel = new Panel(svg, { x: energies, y: [-0.003 * worst, 1.1 * worst], warp: signedRoot });
  panel.yAxis("Misfit (√ scale)");
  trials.forEach(([, ...point]) => panel.circle(point, 3, "trial"));
  panel.circle(chosen.slice(1), 6.5, "chosen");
  panel.xAxis(measure.title);
  svg.addEventListener("pointermove", (event) => {
    const [x, y] = panel.pixelOf(event);
    const trial = trials.find(([, energy, misfit]) => Math.hypot(panel.x(energy) - x, panel.y(misfit) - y) < 5);
    showTooltip(event, trial ? `trial ${trial[0]}   ${measure.text(trial[1])}   misfit ${fixed(trial[2], 4)}` : "");
  });
}

// traceView plots E above the misfit and D. A point of the trace is [step, energy per atom, misfit, D].
function traceView(trace, phases) {
  const x = [0, Math.max(1, trace.at(-1)[0])];
  const relaxation = trace[phases.lastIndexOf("search") + 1];
  const [energies, misfits, ds] = [1, 2, 3].map((column) => trace.map((point) => [point[0], point[column]]));
  const values = (curve) => curve.map(([, value]) => value);
  // On a scan, D stays at 0 unless some reflections are known to be absent.
  const showD = values(ds).some((d) => d > 0);
  byId("d-key").hidden = !showD;
  chart(byId("trace"), (svg) => {
    const middle = (svg.clientHeight - MARGIN.bottom + MARGIN.top) / 2;
    const energy = new Panel(svg, { x, y: padded(energyRange(values(energies)), 0.06, 0.02), bottom: middle - 5 });
    const cost = new Panel(svg, { x, y: padded(extent([0, 0.1, ...values(misfits), ...values(ds)]), 0.06, 0), top: middle + 5 });
    for (const [panel, title] of [[energy, "E (eV/atom)"], [cost, "Fit"]]) {
      panel.yAxis(title);
      if (relaxation) panel.band({ low: relaxation[0], high: x[1] }, "after-search");
    }
    energy.line(energies, "trial");
    if (showD) cost.line(ds, "off-peaks");
    cost.line(misfits, "misfit");
    cost.xAxis("Step", 1);
  });
}
