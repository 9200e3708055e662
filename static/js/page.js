// What every page does.
import { toast } from "./acts.js";
import { toggleBell } from "./bell.js";
import "./forms.js";
import "./live.js";

const body = document.body;

body.addEventListener("click", ({ target }) => {
  if (target.matches("[data-theme]")) {
    const root = document.documentElement;
    const isDark = root.dataset.scheme ? root.dataset.scheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    localStorage.setItem("scheme", (root.dataset.scheme = isDark ? "light" : "dark"));
  }
  if (target.matches("[data-bell]")) toast(toggleBell());
  if (target.matches("[data-print-page]")) print();
  if (target.matches("[data-full-screen]")) document.documentElement.requestFullscreen().then(() => navigator.wakeLock?.request("screen"));
  if (!target.closest(".menu summary")) document.querySelector(".menu")?.removeAttribute("open");
});
body.addEventListener("change", ({ target }) => target.matches("[data-submits]") && target.form.requestSubmit());

// A page of the books follows the journal, unless someone is in the middle of filling it in.
let following;
function follow() {
  const part = document.querySelector("[data-follows]");
  const typing = [...(part?.querySelectorAll("input:not([type=hidden]), textarea") ?? [])].some((field) => field.value !== field.defaultValue);
  if (!part || typing || part.querySelector("select:focus, input:focus")) return;
  clearTimeout(following);
  following = setTimeout(async () => {
    const answer = await fetch(location.href).catch(() => null);
    const fresh = answer?.ok && new DOMParser().parseFromString(await answer.text(), "text/html").getElementById("follows");
    if (!fresh || fresh.innerHTML === part.dataset.drawn) return;
    const hadFocus = part.contains(document.activeElement);
    const opened = [...part.querySelectorAll("details")].map((details) => details.open);
    part.innerHTML = part.dataset.drawn = fresh.innerHTML;
    part.querySelectorAll("details").forEach((details, n) => (details.open = opened[n] ?? details.open));
    htmx.process(part);
    if (hadFocus) document.getElementById("next-step")?.focus();
  }, 60);
}
body.addEventListener("changed", ({ detail }) => detail.recorded && follow());
body.addEventListener("acted", ({ detail }) => {
  if (detail.by.matches("[data-follows] form")) {
    detail.by.reset();
    document.activeElement.blur();
  }
  follow();
});
