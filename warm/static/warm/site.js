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
