// Behaviour that every page shares.
"use strict";

// htmx leaves the page as it was when a request fails, so say that what it shows is out of date.
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  const notice = document.getElementById("connection-error");
  const status = detail.xhr.status;
  const aborted = status === 0 && detail.xhr.readyState === XMLHttpRequest.UNSENT;
  if (aborted) return;
  const failed = status === 0 || status >= 400;
  const cause = {
    0: "The server could not be reached.",
    403: "Your session has ended or changed. Sign in again in another tab.",
    429: "There were too many requests. Wait a moment.",
  }[status] ?? `The server answered with an error (${status}).`;
  notice.textContent = failed ? `${cause} Figures on this page may be out of date; what you typed is still here.` : "";
  notice.hidden = !failed;
  document.body.classList.toggle("out-of-date", failed);
});

// <button data-confirm="Question?"> asks before it acts.
document.addEventListener("click", (event) => {
  const question = event.target.closest("[data-confirm]")?.dataset.confirm;
  if (question && !window.confirm(question)) {
    event.preventDefault();
    event.stopPropagation();
  }
}, true);

// <button data-copy="ID"> copies the input or text of that id, and says so in the element ID-status.
document.addEventListener("click", async ({ target }) => {
  const source = document.getElementById(target.closest("[data-copy]")?.dataset.copy);
  if (!source) return;
  if (source.select) source.select();
  else window.getSelection().selectAllChildren(source);
  // Browsers offer the clipboard only over https or on this computer.
  const copied = await navigator.clipboard?.writeText(source.value ?? source.textContent).then(() => true, () => false);
  document.getElementById(`${source.id}-status`).textContent = copied ? "Copied." : "Selected: press Ctrl+C or ⌘C.";
});

// A link to the glossary shows its entry in place.
{
  let helpPage = null;
  const fetchHelp = async (url) => {
    const answer = await fetch(url).catch(() => null);
    return answer?.ok ? new DOMParser().parseFromString(await answer.text(), "text/html") : null;
  };

  document.addEventListener("click", async (event) => {
    const link = event.target.closest("[data-explains]");
    const box = document.getElementById("explanation");
    if (!link || !box.showPopover || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    helpPage ??= await fetchHelp(link.href);
    const entry = helpPage?.getElementById(link.hash.slice(1));
    if (entry) box.innerHTML = `<dl class="glossary">${entry.matches("dl") ? entry.innerHTML : `<div>${entry.innerHTML}</div>`}</dl>`;
    else box.textContent = "The explanation could not be loaded. Try again in a moment.";
    box.showPopover();
    const { left, bottom } = link.getBoundingClientRect();
    const margin = 12;
    box.style.left = `${Math.max(margin, Math.min(left - margin, document.body.clientWidth - box.offsetWidth - margin))}px`;
    box.style.top = `${window.scrollY + bottom + margin / 2}px`;
    box.focus();
    // The box is at the end of the page, so the keyboard must be taken back to the link.
    box.onkeydown = (key) => {
      if (key.key !== "Tab" && key.key !== "Escape") return;
      box.hidePopover();
      link.focus();
    };
  });
}

// A folded list of materials names those that are ticked.
document.addEventListener("change", ({ target }) => {
  const list = target.closest("details.materials");
  if (!list) return;
  const names = [...list.querySelectorAll(":checked")].map((box) => box.parentElement.textContent.trim());
  list.querySelector("[data-chosen]").textContent = names.join(", ") || "all that can go there";
});
