// The preview of an import: each answer, mark and retyped cell has the file read again.
const preview = document.querySelector("#import");

// What is too large is refused before it is sent, so that a paste is not lost.
document.querySelector("[data-largest]")?.addEventListener("input", ({ currentTarget: form }) => {
  const { file, pasted } = form.elements;
  const sizes = new Map([[file, file.files[0]?.size], [pasted, file.files.length ? 0 : new Blob([pasted.value]).size]]);
  for (const [field, size] of sizes) field.setCustomValidity(size > form.dataset.largest ? form.dataset.tooLarge : "");
});

async function readAgain() {
  const values = new FormData(document.forms.plan);
  // A name that was not typed over follows the sheet.
  for (const field of preview.querySelectorAll("[data-read]")) if (field.value === field.dataset.read) values.delete(field.name);
  const scrolled = [...preview.querySelectorAll(".cells")].map(({ id, scrollTop, scrollLeft }) => [id, scrollLeft, scrollTop]);
  const focused = document.activeElement.id;
  preview.ariaBusy = true;
  try {
    await htmx.ajax("POST", preview.dataset.url, { source: preview, target: preview, values });
  } finally {
    preview.ariaBusy = null;
  }
  for (const [id, left, top] of scrolled) document.getElementById(id)?.scrollTo(left, top);
  document.getElementById(focused)?.focus({ preventScroll: true });
}

function answer(key, value, forgotten = []) {
  const field = document.forms.plan.elements.answers;
  const answers = JSON.parse(field.value);
  for (const each of forgotten) delete answers[each];
  field.value = JSON.stringify({ ...answers, [key]: value });
  readAgain();
}

preview?.addEventListener("change", ({ target }) => {
  if (target.name === "segment") document.forms.plan.elements.schedule.value = "";
  if (target.matches("[data-rereads]")) readAgain();
  if (!target.matches("[data-answer]")) return;
  // Marks made for one layout mean nothing in another.
  const marks = target.name.startsWith("table:") ? target.closest("section").querySelectorAll("select") : [];
  answer(target.name, target.value, [...marks].map((each) => each.name));
});

preview?.addEventListener("click", ({ target: cell }) => {
  if (!cell.matches(".cells tbody td") || cell.firstElementChild) return;
  const { column } = cell.closest("table").rows[0].cells[cell.cellIndex].dataset;
  const name = column + cell.parentElement.dataset.row;
  const text = cell.textContent;
  const field = Object.assign(document.createElement("input"), { value: text, maxLength: 400, ariaLabel: `Cell ${name}` });
  field.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") field.value = text;
    if (key === "Escape" || key === "Enter") field.blur();
  });
  field.addEventListener("blur", () => {
    if (field.value === text) cell.textContent = text;
    else answer(cell.closest("section").dataset.prefix + name, field.value);
  }, { once: true });
  cell.replaceChildren(field);
  field.select();
});
