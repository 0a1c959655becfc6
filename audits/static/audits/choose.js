// An audit is of one SC, so the first tick rules out the requests of the others.

const form = document.querySelector("[data-choose]");
const boxes = [...document.querySelectorAll("[data-choose] [name=requests]")];
const tickAll = form?.querySelector("[data-all]");

function update() {
  const ticked = boxes.filter((box) => box.checked);
  const sc = ticked[0]?.dataset.sc;
  for (const box of boxes) box.disabled = Boolean(sc) && box.dataset.sc !== sc;
  tickAll.hidden = !sc;
  form.querySelector("[role=status]").textContent = sc
    ? `${ticked.length} of ${sc}'s ticked.`
    : "An audit takes requests of one SC.";
}

if (tickAll) {
  form.addEventListener("change", update);
  window.addEventListener("pageshow", update);
  tickAll.addEventListener("click", () => {
    for (const box of boxes) box.checked = !box.disabled;
    update();
  });
}
