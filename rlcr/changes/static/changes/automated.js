// The calculator and the form for one's own values: the page follows what is typed.
// A field inside [data-refresh=ID] posts the form, and #ID is replaced with the server's new one.

const form = document.querySelector("form.sending");
let timer, underWay, stale;

async function post(changes = {}, signal = undefined) {
  const body = new FormData(form);
  for (const [name, value] of Object.entries(changes)) body.set(name, value);
  const response = await fetch(form.action, { method: "POST", body, signal, headers: { "HX-Request": "true" } });
  if (!response.ok || response.redirected) throw new Error("No answer");
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

function settle() {
  for (const part of form.querySelectorAll("[data-without-script]")) part.hidden = true;
  form.querySelector("[data-ticks]")?.removeAttribute("hidden");
  const panel = form.querySelector("[data-if-sendable]");
  if (!panel) return;
  const ticked = form.querySelectorAll("[name=levels]:checked").length;
  panel.hidden = !form.querySelector("[name=levels]");
  form.elements.send.textContent = ticked === 1 ? "Submit 1 automated request" : `Submit ${ticked} automated requests`;
}

// What was typed while the answer was on its way must not be lost, nor the place where it was typed.
function replace(region, fresh) {
  const focused = document.activeElement;
  for (const field of region.querySelectorAll("[data-refresh] :is(input, select, textarea)")) {
    const twin = fresh.querySelector(`#${CSS.escape(field.id)}`);
    if (!twin) continue;
    field.ariaInvalid = twin.ariaInvalid;
    twin.replaceWith(field);
  }
  region.replaceWith(fresh);
  if (focused.isConnected) focused.focus();
}

async function refresh() {
  const request = (underWay = new AbortController());
  const region = document.getElementById(stale);
  try {
    const page = await post({}, request.signal);
    replace(region, document.adoptNode(page.getElementById(stale)));
    stale = null;
    const tags = [...form.querySelectorAll(".advice h2")].slice(0, 3).map((tag) => tag.textContent).join(". ");
    const status = form.querySelector("[data-status]");
    if (status && status.textContent !== tags) status.textContent = tags;
    settle();
    window.dispatchEvent(new Event("resize"));
  } catch {
    if (request.signal.aborted) return;
    const note = Object.assign(document.createElement("p"), { className: "note bad", role: "alert" });
    note.textContent = "The figures could not be worked out. Check that you are online and signed in, then type again.";
    document.getElementById("figures").replaceChildren(note);
    document.getElementById("figures").ariaBusy = null;
    settle();
  }
}

form?.addEventListener("input", ({ target }) => {
  const id = target.closest("[data-refresh]")?.dataset.refresh;
  if (!id) return settle();
  target.closest(".field")?.querySelector(".problem")?.remove();
  // A date that was only the other market's usual one follows the market.
  const { trade_date: date } = form.elements;
  if (target.name === "market" && [form.dataset.dam, form.dataset.rtm].includes(date.value)) {
    date.value = form.dataset[target.value.toLowerCase()];
  }
  stale = stale === "subject" ? stale : id;
  document.getElementById("figures").ariaBusy = "true";
  underWay?.abort();
  clearTimeout(timer);
  timer = setTimeout(refresh, 150);
});

form?.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-ticks] button")) return;
  for (const tick of form.querySelectorAll("[name=levels]")) tick.checked = target.value === "all";
  settle();
});

form?.addEventListener("toggle", async ({ target }) => {
  if (!target.open || !target.dataset.worksheets) return;
  const page = await post({ resource: target.dataset.worksheets, worksheets: "" });
  target.lastElementChild.replaceChildren(...page.body.children);
}, true);

// The time left and the hours still open move on, but never from under someone who is reading closely.
function keepUp() {
  if (stale || document.hidden || form.querySelector("#figures :is([open], :focus)")) return;
  stale = "figures";
  refresh();
}

if (form) {
  setInterval(keepUp, 60_000);
  settle();
  if (!document.querySelector("[data-error-summary]")) form.querySelector(".fuel input")?.focus();
}
