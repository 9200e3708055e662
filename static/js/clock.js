// Runs the railroad's clock on from the server's last reading. Railroad time has no zone, so it is read as UTC.
let reading = { at: Number(document.body.dataset.at), ratio: Number(document.body.dataset.ratio), taken: performance.now() };
const days = new Intl.DateTimeFormat("en-US", { weekday: "short", month: "short", day: "numeric", year: "numeric", timeZone: "UTC" });

export function setClock({ at, ratio }) {
  reading = { at, ratio, taken: performance.now() };
  show();
}

function part(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function show() {
  const now = new Date(reading.at + (performance.now() - reading.taken) * reading.ratio);
  const hour = now.getUTCHours();
  const [hours, minutes] = [hour, now.getUTCMinutes()].map((figure) => String(figure).padStart(2, "0"));
  const time = document.body.dataset.hours === "24" ? `${hours}:${minutes}` : `${hour % 12 || 12}:${minutes} ${hour < 12 ? "am" : "pm"}`;
  const words = [days.format(now), time, reading.ratio ? `${reading.ratio}:1` : "stopped"];
  for (const clock of document.querySelectorAll("[data-clock]")) {
    if (clock.textContent !== words.join("")) clock.replaceChildren(part("small", words[0]), part("b", words[1]), part("small", words[2]));
  }
}

if (document.body.dataset.at) {
  show();
  setInterval(show, 200);
}
