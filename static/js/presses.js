// A control that is replaced or moved between press and release gets no click, so redraws wait for the release.
const LONGEST_PRESS_MS = 2000;
// On a touch screen the click comes a little after the finger lifts, if it comes at all.
const CLICK_FOLLOWS_MS = 150;
const waiting = [];
let pressed = false;
let ending;

export function afterPress(redraw) {
  if (pressed) waiting.push(redraw);
  else redraw();
}

function endIn(delay) {
  if (!pressed) return;
  clearTimeout(ending);
  ending = setTimeout(() => {
    pressed = false;
    for (const redraw of waiting.splice(0)) redraw();
  }, delay);
}

function begin({ target }) {
  if (!target.closest("button, summary, a")) return;
  pressed = true;
  endIn(LONGEST_PRESS_MS);
}

addEventListener("pointerdown", (event) => event.button === 0 && begin(event), true);
addEventListener("keydown", (event) => event.key === " " && !event.repeat && begin(event), true);
for (const lifted of ["pointerup", "keyup"]) addEventListener(lifted, () => endIn(CLICK_FOLLOWS_MS), true);
for (const over of ["click", "pointercancel"]) addEventListener(over, () => endIn(0), true);
