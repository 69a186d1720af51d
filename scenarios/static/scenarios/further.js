// Fetches the analysis of each part that is open. An analysis shows only while the form still holds
// exactly what it was worked out from. Its requests go beside the calculator's, so typing never waits.
"use strict";

{
  const editor = document.getElementById("editor");
  const PAUSE_MS = 150;
  const NO_BEARING = ["csrfmiddlewaretoken", "edited", "name", "move_note"];
  // By part: its element, which outlives redraws of the form, and the entries that it shows or awaits.
  const parts = new Map();
  let pause = null;

  const entries = () => {
    const data = new URLSearchParams(new FormData(editor));
    for (const name of NO_BEARING) data.delete(name);
    return data.toString();
  };

  const adopt = () => {
    for (const box of editor.querySelectorAll(".outcome")) {
      const part = parts.get(box.dataset.part);
      if (part?.box === box) continue;
      if (box.firstElementChild) {
        // It came with the form, and is of that form's own values, which typing may since have replaced.
        part?.request?.abort();
        parts.set(box.dataset.part, { box, shows: entries() });
      } else if (part) box.replaceWith(part.box);
      else parts.set(box.dataset.part, { box });
    }
  };

  const markBusy = () => {
    for (const { box } of parts.values()) box.setAttribute("aria-busy", "true");
  };

  const load = async (name, part, asked) => {
    part.request?.abort();
    const request = (part.request = new AbortController());
    part.awaits = asked;
    let html = null;
    try {
      const response = await fetch(editor.dataset.analysis, {
        method: "POST",
        headers: { "X-CSRFToken": currentToken() },
        body: new URLSearchParams(`${asked}&part=${name}`),
        signal: request.signal,
      });
      if (response.ok) html = await response.text();
    } catch {
      if (request.signal.aborted) return;
    }
    part.awaits = null;
    part.shows = html === null ? null : asked;
    part.box.innerHTML =
      html ?? '<p class="notice error" role="alert">This could not be worked out. Close and open it to try again.</p>';
    if (html === null || entries() === asked) part.box.removeAttribute("aria-busy");
  };

  const update = () => {
    let now = null;
    for (const [name, part] of parts) {
      if (!part.box.isConnected || part.box.closest("details:not([open])") || !part.box.offsetParent) continue;
      now ??= entries();
      if (part.shows === now) {
        part.request?.abort();
        part.awaits = null;
        part.box.removeAttribute("aria-busy");
      } else {
        part.box.setAttribute("aria-busy", "true");
        if (part.awaits !== now) load(name, part, now);
      }
    }
  };

  const updateIn = (milliseconds) => {
    clearTimeout(pause);
    pause = setTimeout(update, milliseconds);
  };

  editor.addEventListener("input", ({ target }) => {
    if (NO_BEARING.includes(target.name)) return;
    markBusy();
    updateIn(PAUSE_MS);
  });
  editor.addEventListener("toggle", update, true);
  // This script comes first, so that the page has its full height before the calculator restores the scroll.
  editor.addEventListener("htmx:afterRequest", () => {
    if ([...editor.querySelectorAll(".outcome")].some((box) => parts.get(box.dataset.part)?.box !== box)) {
      adopt();
      markBusy();
    }
    // Also without a redraw: the first tons typed bring the parts into view.
    queueMicrotask(update);
  });
  adopt();
  document.addEventListener("DOMContentLoaded", update);
}
