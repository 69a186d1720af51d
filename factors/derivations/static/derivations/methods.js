// An answer belongs to the inputs that it was calculated from, so it fades when one changes.
"use strict";

document.addEventListener("input", ({ target }) => {
  if (target.closest("[data-inputs]") && target.name !== "to.reason") target.form.classList.add("stale");
});

// The grey defaults depend on some choices, and would be wrong until the next calculation.
document.addEventListener("change", ({ target }) => {
  const scope = target.name === "by_product" ? target.form : target.name.endsWith("fuel") && target.closest(".listed");
  if (scope) scope.querySelectorAll("details [placeholder]").forEach((field) => field.removeAttribute("placeholder"));
});
