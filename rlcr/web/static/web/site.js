// Behaviour that every page shares. Pages still work without it.

const menuButton = document.querySelector(".menu-button");
menuButton?.setAttribute("aria-expanded", "false");
menuButton?.addEventListener("click", () => {
  menuButton.setAttribute("aria-expanded", menuButton.getAttribute("aria-expanded") === "false");
});

document.querySelector("[data-error-summary]")?.focus();

// A table that scrolls sideways must be reachable by keyboard.
function markScrollers() {
  for (const box of document.querySelectorAll(".scroll")) {
    if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
  }
}
for (const event of ["load", "resize", "htmx:afterSettle"]) window.addEventListener(event, markScrollers);
document.addEventListener("toggle", markScrollers, true);

document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target.closest("input, textarea, select")) return;
  event.preventDefault();
  document.querySelector(".search input")?.select();
});

document.addEventListener("change", ({ target }) => {
  if (!target.dataset.checkAll) return;
  for (const box of target.form.querySelectorAll(`[name="${target.dataset.checkAll}"]`)) box.checked = target.checked;
});
