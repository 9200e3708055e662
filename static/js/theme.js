// Runs before the first paint, so that a dim layout room gets no flash of white.
document.documentElement.dataset.scheme = localStorage.getItem("scheme") ?? "";
