// Keeps the result in step with the form. The server does all the arithmetic and all the drawing;
// this sends the form, one request at a time, and makes sure that no answer undoes what was typed since.
"use strict";

const form = document.getElementById("editor");
const unsaved = document.getElementById("unsaved");
const TYPING_PAUSE_MS = 250;

let queue = Promise.resolve();
let timer = null;
let leaving = false;
let saving = false;
let downloading = false;
// The inputs edited since the request in flight was sent, by id.
const edited = new Map();

// Signing in from another tab replaces the token.
function currentToken() {
  return document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? form.elements.csrfmiddlewaretoken.value;
}

function post(url, values, target, swap) {
  form.elements.csrfmiddlewaretoken.value = currentToken();
  return htmx.ajax("POST", url, { source: form, values, target, swap });
}

function enqueue(job) {
  queue = queue.then(() => leaving || job()).catch(() => {});
  return queue;
}

function send(action) {
  clearTimeout(timer);
  timer = null;
  return enqueue(async () => {
    edited.clear();
    await post(form.getAttribute("action"), { action }, form, "none");
  });
}

// What the user did to the page while an answer was on its way, to be put back once it is drawn.
let kept = null;
// The sections that the user opened or closed, by id.
const toggled = new Map();

document.addEventListener("click", ({ target }) => {
  const details = target.closest("summary")?.parentElement;
  if (details?.id && details.id !== "all-materials") toggled.set(details.id, !details.open);
});

form.addEventListener("htmx:beforeSwap", () => {
  const active = document.activeElement;
  kept = { focus: active.id, caret: [active.selectionStart, active.selectionEnd], top: window.scrollY };
});

form.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.elt !== form || !kept) return;
  const { focus, caret, top } = kept;
  kept = null;
  for (const [id, open] of toggled) document.getElementById(id)?.toggleAttribute("open", open);
  window.scrollTo({ top });
  for (const [id, old] of edited) {
    const input = document.getElementById(id);
    if (!input || input === old) continue;
    Object.assign(input, { value: old.value, checked: old.checked });
    // Not bubbling: this is for a search, whose request went with the old input.
    htmx.process(input);
    input.dispatchEvent(new Event("input"));
  }
  const asked = form.querySelector("[autofocus]");
  asked?.removeAttribute("autofocus");
  const input = asked && !edited.size ? asked : document.getElementById(focus);
  if (input && input !== document.activeElement) {
    input.focus({ preventScroll: input !== asked });
    if (input !== asked && typeof caret[0] === "number") input.setSelectionRange(...caret);
    else if (input.classList.contains("alternative-name")) input.select();
  }
  showFeedback();
  document.getElementById("announcement").textContent = document.querySelector("[data-announce]")?.textContent ?? "";
});

// An answer to typing leaves the inputs alone and carries only the messages that go beside them.
function showFeedback() {
  const feedback = document.getElementById("feedback");
  if (!feedback) return;
  feedback.remove();
  const fresh = new Map([...feedback.children].map((box) => [box.dataset.place, box.innerHTML]));
  for (const box of form.querySelectorAll(".messages")) {
    const html = fresh.get(box.dataset.place) ?? "";
    if (box.innerHTML !== html) box.innerHTML = html;
  }
  for (const input of form.querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
  for (const message of feedback.querySelectorAll(".error")) {
    form.elements[message.dataset.field]?.setAttribute?.("aria-invalid", "true");
  }
}

form.addEventListener("htmx:beforeOnLoad", ({ detail }) => {
  if (detail.xhr.getResponseHeader("HX-Redirect")) leaving = true;
});

form.addEventListener("input", ({ target }) => {
  edited.set(target.id, target);
  if (target.dataset.finds) return;
  if (unsaved) unsaved.hidden = false;
  if (target.matches("select, [type=checkbox]") && target.closest("[data-redraws]")) {
    send("redraw");
  } else {
    clearTimeout(timer);
    timer = setTimeout(() => send("refresh"), TYPING_PAUSE_MS);
  }
});

form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.dataset.finds) {
    event.preventDefault();
    send(event.target.dataset.finds);
  }
});

// As in a spreadsheet, the arrow keys go up and down a column of tons.
form.addEventListener("keydown", (event) => {
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  const cell = step && event.target.closest(".cells > label");
  if (!cell) return;
  event.preventDefault();
  const column = [...cell.closest(".tons").querySelectorAll(`label.${cell.className} > input:is(:not(.closed), :focus)`)];
  const next = column[column.indexOf(event.target) + step];
  next?.focus();
  next?.select();
});

form.addEventListener("submit", async (event) => {
  // A download: the browser posts the form itself, and the page stays.
  if (event.submitter.hasAttribute("data-native")) {
    form.elements.csrfmiddlewaretoken.value = currentToken();
    downloading = true;
    setTimeout(() => (downloading = false), 1000);
    return;
  }
  event.preventDefault();
  const { name, value } = event.submitter;
  if (name === "figure") {
    const url = event.submitter.formAction;
    await enqueue(() => post(url, { figure: value }, "#trace-content", "innerHTML"));
    if (!document.body.classList.contains("out-of-date")) document.getElementById("trace").showModal();
  } else if (!value.startsWith("save")) {
    if (unsaved && value !== "refresh") unsaved.hidden = false;
    send(value);
  } else if (!saving) {
    saving = true;
    await send(value);
    saving = false;
  }
});

// An unsaved calculation is kept by the server, so it must have the last keystrokes before a link is followed.
document.addEventListener("click", async (event) => {
  const link = event.target.closest(".masthead a");
  if (!link || unsaved || !(timer || edited.size) || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  await send("refresh");
  window.location.assign(link.href);
});

window.addEventListener("beforeunload", (event) => {
  if (unsaved && !unsaved.hidden && !leaving && !downloading) event.preventDefault();
});

window.addEventListener("pagehide", () => {
  if (timer && !unsaved) navigator.sendBeacon(form.getAttribute("action"), new FormData(form));
});

window.addEventListener("beforeprint", () => {
  for (const section of document.querySelectorAll("#breakdown .chapter")) section.open = true;
});
