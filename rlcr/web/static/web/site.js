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

// The box at the head of a table ticks or clears the boxes that it names.
for (const all of document.querySelectorAll("[data-tick-all]")) {
  const boxes = [...all.form.querySelectorAll(`[type=checkbox][name="${all.dataset.tickAll}"]`)];
  const show = () => { all.checked = boxes.length > 0 && boxes.every((box) => box.checked); };
  all.hidden = false;
  all.addEventListener("change", () => { for (const box of boxes) box.checked = all.checked; });
  for (const box of boxes) box.addEventListener("change", show);
  show();
}

// A form that carries its own files can take minutes to send, so it says that it is under way.
document.addEventListener("submit", ({ target: form, defaultPrevented }) => {
  const files = [...form.querySelectorAll("[type=file]")].flatMap((input) => [...input.files]);
  if (defaultPrevented || !files.length || form.querySelector(".under-way")) return;
  const megabytes = files.reduce((sum, file) => sum + file.size, 0) / 2 ** 20;
  const words = `Sending${megabytes < 1 ? "" : ` ${Math.round(megabytes)} MB`}. Keep this page open.`;
  const note = Object.assign(document.createElement("p"), { className: "under-way", role: "status" });
  form.append(note);
  note.append(Object.assign(document.createElement("progress"), { ariaLabel: "Sending" }), words);
  note.scrollIntoView({ block: "nearest" });
});
window.addEventListener("pageshow", () => document.querySelector(".under-way")?.remove());
