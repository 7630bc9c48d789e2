// Joins the views, and has them all follow the chosen candidate.

function start() {
  const drawing = JSON.parse(byId("drawing").textContent);
  const showPattern = patternView(drawing.observed);
  addEventListener("scroll", hideTooltip);
  if (!drawing.candidates) return showPattern(undefined);

  const showStructure = structureView();
  const markTrial = trialsView(drawing.trials);
  if (drawing.trace) traceView(drawing.trace, drawing.phases);

  const choose = (rank) => {
    for (const part of document.querySelectorAll("[data-rank]")) part.hidden = part.dataset.rank !== rank;
    const { model, pattern, trial } = drawing.candidates[rank - 1];
    showPattern(pattern);
    markTrial(trial);
    showStructure(model);
  };
  for (const radio of document.getElementsByName("candidate")) {
    radio.addEventListener("change", () => choose(radio.value));
    radio.closest("tr").addEventListener("click", (event) => event.target === radio || radio.click());
  }
  choose("1");
}

// By then every script of the module has run, in whatever order they were joined.
addEventListener("DOMContentLoaded", start);
