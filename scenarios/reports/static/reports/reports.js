// Conveniences for the shared report, which works without them.
"use strict";

document.addEventListener("click", async (event) => {
  const figure = event.target.closest(".figures td > a");
  if (figure && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    const answer = await fetch(figure.href, { headers: { "HX-Request": "true" } }).catch(() => null);
    if (!answer?.ok) return window.location.assign(figure.href);
    document.getElementById("trace-content").innerHTML = await answer.text();
    document.getElementById("trace").showModal();
  }
});

window.addEventListener("beforeprint", () => {
  for (const chapter of document.querySelectorAll(".report > details")) chapter.open = true;
});
