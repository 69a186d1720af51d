// Keeps the result in step with the form. The server does all the arithmetic and all the drawing;
// this sends the form, one request at a time, and makes sure that no answer undoes what was typed since.
"use strict";

const form = document.getElementById("editor");
const TYPING_PAUSE_MS = 120;

let queue = Promise.resolve();
let timer = null;
let leaving = false;
let saving = false;
let sending = false;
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

// Most inputs are blank and always were. Reading them would take the server longer than the arithmetic.
form.addEventListener("htmx:configRequest", ({ detail }) => {
  for (const input of form.querySelectorAll("input[inputmode]")) {
    if (!input.value && !input.defaultValue) detail.formData.delete(input.name);
  }
});

function enqueue(job) {
  queue = queue.then(() => leaving || job()).catch(() => {});
  return queue;
}

function send(action) {
  clearTimeout(timer);
  timer = null;
  return enqueue(async () => {
    edited.clear();
    sending = true;
    await post(form.getAttribute("action"), { action }, form, "none").finally(() => (sending = false));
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
  kept.height = active.getBoundingClientRect().top;
});

form.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.elt !== form || !kept) return;
  const { focus, caret, top, height } = kept;
  kept = null;
  for (const [id, open] of toggled) document.getElementById(id)?.toggleAttribute("open", open);
  window.scrollTo({ top });
  for (const [id, old] of edited) {
    const input = document.getElementById(id);
    if (!input || input === old) continue;
    Object.assign(input, { value: old.value, checked: old.checked });
    form.elements.edited.value = old.dataset.finds ? form.elements.edited.value : "yes";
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
  // Figures above the input may have grown or shrunk, and it must stay under the user's hands.
  if (input && input !== asked) window.scrollBy(0, input.getBoundingClientRect().top - height);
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
  if (target.hasAttribute("data-shows")) return send("show");
  edited.set(target.id, target);
  if (target.dataset.finds || target.closest("[data-no-edit]")) return;
  form.elements.edited.value = "yes";
  document.getElementById("unsaved")?.removeAttribute("hidden");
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
    send(value);
  } else if (!saving) {
    saving = true;
    await send(value);
    saving = false;
  }
});

// The next tab is drawn from what the server keeps, so that must be this window's form, to its last keystroke.
document.addEventListener("click", async (event) => {
  const link = event.target.closest(".masthead a, #editor a:not([target])");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  await send("keep");
  const isKept = !document.body.classList.contains("out-of-date");
  if (!isKept && !window.confirm("Your last changes could not be kept. Leave this page all the same?")) return;
  leaving = !isKept;
  window.location.assign(link.href);
});

window.addEventListener("beforeunload", (event) => {
  const isBehind = timer || sending || document.body.classList.contains("out-of-date");
  if (isBehind && !leaving && !downloading) event.preventDefault();
});

// A page that the browser kept for Back holds older tons than the server does.
window.addEventListener("pageshow", ({ persisted }) => persisted && window.location.reload());

window.addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("#summary details")) details.open = true;
});

// Bookmarks to parts of the calculator lead to the tab that has the part.
{
  const TAB_OF = {
    result: /^#(summary|breakdown|notes|section-\w+|part-pictures)$/,
    improve: /^#(further|part-(programmes|moves|plan))$/,
    test: /^#part-(switches|robustness|ranges|sets)$/,
    report: /^#(downloads|about)$/,
  };
  const { hash, pathname } = window.location;
  const tab = Object.keys(TAB_OF).find((name) => TAB_OF[name].test(hash));
  const isOnTons = document.getElementById("tab-tons").pathname === pathname;
  if (tab && isOnTons) window.location.replace(document.getElementById(`tab-${tab}`).pathname + hash);
  else if (hash) document.getElementById(hash.slice(1))?.closest("details")?.setAttribute("open", "");
}
