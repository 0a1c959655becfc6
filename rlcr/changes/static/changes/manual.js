// The manual request form: keeps the preview and the units in step with what is typed.

const form = document.querySelector("#manual-request");
const FIGURES = ["resource", "trade_date", "market", "price", "volume", "components"];

form?.addEventListener("input", ({ target }) => {
  if (FIGURES.includes(target.name) || target.dataset.evidence) form.dispatchEvent(new Event("figures"));
});

form?.addEventListener("htmx:afterSettle", () => {
  const unit = form.querySelector("[data-unit]")?.dataset.unit;
  if (!unit) return;
  form.elements.price.nextElementSibling.textContent = unit;
  form.elements.volume.nextElementSibling.textContent = unit.replace("$/", "");
});

form?.addEventListener("click", ({ target }) => {
  if (!target.dataset.price) return;
  form.elements.price.value = target.dataset.price;
  form.dispatchEvent(new Event("figures"));
});
