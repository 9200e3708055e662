// The graph tab. It is drawn only while it is showing, with whatever is on the order line.
import { line } from "./order-line.js";

const REDRAW_MS = 5000;
const body = document.body;
const graph = document.getElementById("graph");
const hours = document.getElementById("graph-hours");
let drawing = false;
let again = false;

async function draw() {
  if (graph.hidden || document.hidden) return;
  if (drawing) return void (again = true);
  drawing = true;
  const fields = new URLSearchParams({ text: line.elements.text.value, addresses: line.elements.addresses.value, hours: hours.value });
  const answer = await fetch(`${body.dataset.base}graph/`, { method: "POST", body: fields, headers: { "X-CSRFToken": body.dataset.csrf } }).catch(() => null);
  if (answer?.ok && !answer.redirected) graph.innerHTML = await answer.text();
  drawing = false;
  if (again) {
    again = false;
    draw();
  }
}

function show(wanted) {
  graph.hidden = hours.hidden = !wanted;
  document.querySelector(".sheet").hidden = wanted;
  document.getElementById("show-graph").ariaPressed = String(wanted);
  document.getElementById("show-sheet").ariaPressed = String(!wanted);
  draw();
}

document.getElementById("show-graph").addEventListener("click", () => show(graph.hidden));
document.getElementById("show-sheet").addEventListener("click", () => show(false));
hours.addEventListener("change", draw);
for (const event of ["changed", "checked"]) body.addEventListener(event, draw);
setInterval(draw, REDRAW_MS);
