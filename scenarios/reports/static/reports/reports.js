// Conveniences for the shared report and the list of links. Both pages work without them.
"use strict";

document.addEventListener("click", async (event) => {
  const figure = event.target.closest(".figures a");
  if (figure && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    const answer = await fetch(figure.href, { headers: { "HX-Request": "true" } }).catch(() => null);
    if (!answer?.ok) return window.location.assign(figure.href);
    document.getElementById("trace-content").innerHTML = await answer.text();
    document.getElementById("trace").showModal();
  }
  const copy = event.target.closest("[data-copy]");
  if (copy) {
    const input = document.getElementById(copy.dataset.copy);
    input.select();
    // Browsers offer the clipboard only over https or on this computer.
    const copied = await navigator.clipboard?.writeText(input.value).then(() => true, () => false);
    document.getElementById(`${input.id}-status`).textContent = copied ? "Copied." : "Selected: press Ctrl+C or ⌘C.";
  }
});

window.addEventListener("beforeprint", () => {
  for (const chapter of document.querySelectorAll(".report > details")) chapter.open = true;
});
