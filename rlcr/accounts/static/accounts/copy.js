const secret = document.querySelector("#secret");
const button = document.querySelector("#copy");

button.addEventListener("click", async () => {
  secret.select();
  try {
    await navigator.clipboard.writeText(secret.value);
    button.textContent = "Copied";
  } catch {
    button.textContent = "Press Ctrl+C"; // The browser keeps the clipboard from pages on plain HTTP.
  }
});
