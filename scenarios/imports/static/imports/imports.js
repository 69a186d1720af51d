// Says at once that a file is too large, rather than after it has been sent.
"use strict";

document.addEventListener("input", ({ target }) => {
  const most = Number(target.dataset.mostBytes);
  if (!most) return;
  const size = target.files ? (target.files[0]?.size ?? 0) : new Blob([target.value]).size;
  const advice = target.files ? "Send it in parts." : "Save it as a file, and choose that.";
  target.setCustomValidity(size > most ? `This is more than ${Math.floor(most / 2 ** 20)} MB. ${advice}` : "");
  target.reportValidity();
});
