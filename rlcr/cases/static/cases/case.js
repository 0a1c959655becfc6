// Opening a step puts the cursor in its first field.
window.addEventListener("hashchange", () => {
  document.querySelector(".step:target :is(input:not([type=hidden]), textarea, select, button)")?.focus();
});
