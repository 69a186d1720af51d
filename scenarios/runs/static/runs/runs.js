"use strict";

// A folded list of materials names those that are ticked.
document.addEventListener("change", ({ target }) => {
  const list = target.closest("details.materials");
  if (!list) return;
  const names = [...list.querySelectorAll(":checked")].map((box) => box.parentElement.textContent.trim());
  list.querySelector("[data-chosen]").textContent = names.join(", ") || "all that can go there";
});
